"""The testbed of the interdependent network design problem, in its two layouts."""
