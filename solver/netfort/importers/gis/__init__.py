"""Point and line layers, in any format and projection that GDAL reads."""
