#!/bin/sh
# Stands in for whichever tool it is linked as, and logs its command line to $CALLS.
# The one that $FAULTY names runs $FAULT first.
tool=${0##*/}
if [ "$1" = -V ]; then echo "${VERSION:-}" && exit; fi
echo "$tool $*" >>"$CALLS"
if [ "$tool" = "${FAULTY:-}" ]; then eval "$FAULT"; fi
case ${tool#yowasp-} in
yosys) echo netlist >top.netlist.json ;;
nextpnr-ice40)
  echo routed >top.routed.asc
  echo "{\"fmax\": {\"clk\": {\"achieved\": ${fmax:-99.996}}}," \
    '"utilization": {"ICESTORM_LC": {"used": 123}}}' >top.report.json
  ;;
icepack) echo bitstream >"$2" ;;
esac
