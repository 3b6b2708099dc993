# One build for the whole tree. Each folder lists its own files in its Local.am.

AM_CPPFLAGS = -include config.h -I$(srcdir) \
	-DKILN_DATA_DIR='"$(pkgdatadir)"' \
	$(patsubst -I%,-isystem %,$(CORE_CFLAGS) $(IMAGE_CFLAGS) $(CURL_CFLAGS) $(DAEMON_CFLAGS))

# Bytes on the wire depend on each float operation being rounded by itself, so nothing is fused.
AM_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno \
	-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wformat=2 -Wno-format-nonliteral \
	-Wstrict-prototypes -Wmissing-prototypes -Wvla -Wno-missing-field-initializers $(WERROR)

BAKE_LIBS = libbake.a libcore.a $(IMAGE_LIBS) $(CORE_LIBS) -lm

bin_PROGRAMS =
noinst_PROGRAMS =
noinst_LIBRARIES =
CLEANFILES =
EXTRA_DIST = LICENSE

include core/Local.am
include bake/Local.am
include tools/Local.am
