# An ordinary IceStorm build. Its one change is the line that names nextpnr: with NEXTPNR=nextpnr-ice40
# the clock is missed. If Reflop misses it too, make stops before the chip is programmed.
TOP     = frame_sync
NEXTPNR ?= npx --no -- reflop-nextpnr-ice40

$(TOP).bin: $(TOP).asc
	icepack $< $@

$(TOP).asc: $(TOP).synth.json $(TOP).pcf
	$(NEXTPNR) -q --hx1k --package tq144 --freq 100 --pcf $(TOP).pcf --json $< --asc $@

$(TOP).synth.json: $(TOP).v
	yosys -q -p 'synth_ice40 -json $@' $<

program: $(TOP).bin
	iceprog $<

clean:
	rm -rf $(TOP).synth.json $(TOP).asc $(TOP).bin $(TOP).reflop.html $(TOP).reflop.d

.PHONY: program clean
.DELETE_ON_ERROR:
