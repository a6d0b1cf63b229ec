#!/bin/sh
# FuseSoC looks for a generator's command beside its core, not on PATH.
exec "${FORKLESS:-forkless}" fusesoc "$1"
