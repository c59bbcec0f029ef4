"""Hands its command, folder, environment, group and streams to the server, and ends as its fork."""

import marshal
import os
import socket
import sys

with socket.socket(socket.AF_UNIX) as server, server.makefile("rwb") as channel:
    server.connect(sys.argv[1])
    socket.send_fds(server, [b"."], [0, 1, 2])
    marshal.dump((sys.argv[2:], os.getcwd(), dict(os.environ), os.getpgrp()), channel)
    channel.flush()
    code = marshal.load(channel)
if code < 0:
    os.kill(os.getpid(), -code)
sys.exit(code)
