# One build for the whole tree. Each folder lists its own files in its Local.am.

AM_CPPFLAGS = -include config.h -I$(srcdir) \
	-DKILN_DATA_DIR='"$(pkgdatadir)"' \
	$(patsubst -I%,-isystem %,$(CORE_CFLAGS) $(BAKE_DEPS_CFLAGS) $(CURL_CFLAGS) $(INIH_CFLAGS) $(DAEMON_CFLAGS))

# Bytes on the wire depend on each float operation being rounded by itself, so nothing is fused.
# The plain kernels are all that processors other than x86 have, so the compiler vectorises them.
AM_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno -ftree-vectorize \
	-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wformat=2 -Wno-format-nonliteral \
	-Wstrict-prototypes -Wmissing-prototypes -Wvla -Wno-missing-field-initializers $(WERROR)

BAKE_LIBS = libapi.a libbody.a libbake.a libimage.a libcore.a $(BAKE_DEPS_LIBS) $(CORE_LIBS) -lm

GRID_LIBS = libgrid.a libsettings.a $(BAKE_LIBS) $(INIH_LIBS)

bin_PROGRAMS =
noinst_PROGRAMS =
noinst_LIBRARIES =
CLEANFILES =
EXTRA_DIST = LICENSE run tools/packages.sh debian docs etc opensim systemd \
	Dockerfile .dockerignore compose.yaml compose.windows.yaml container

man_MANS = docs/kiln.1 docs/kilnd.8
doc_DATA = README.md LICENSE
manualdir = $(docdir)/docs
manual_DATA = $(addprefix docs/,$(notdir $(wildcard $(addprefix $(srcdir)/docs/*.,md json png))))

# The manual links to these as they lie in the source.
manual_etcdir = $(docdir)/etc
manual_etc_DATA = $(samples_DATA)
manual_opensimdir = $(docdir)/opensim
manual_opensim_DATA = opensim/simulator.ini opensim/standalone.ini

completiondir = $(datadir)/bash-completion/completions
completion_DATA = etc/completion/kiln etc/completion/kilnd

include core/Local.am
include image/Local.am
include bake/Local.am
include body/Local.am
include api/Local.am
include settings/Local.am
include grid/Local.am
include daemon/Local.am
include tools/Local.am
include tests/Local.am

# Whole folders are distributed, and a build in the source tree leaves its own files in them.
dist-hook:
	find $(distdir) \( -name '*.o' -o -name '*.inc' -o -name .deps -o -name .dirstamp \
		-o -name kilnd.service \) -prune -exec rm -rf {} +

# clang-tidy over all C, one target for each file so that `make -j tidy` works.
TIDY_FILES = $(filter %.c,$(SOURCES))
TIDY = 2>/dev/null clang-tidy --quiet $(srcdir)/$*.c -- -std=c11 $(DEFAULT_INCLUDES) $(AM_CPPFLAGS)
tidy: $(TIDY_FILES:%.c=%.tidy)
%.tidy:
	@$(if $(findstring /x86/,$*),,$(TIDY))
	@$(if $(filter $*.c,$(libavx2_a_SOURCES) $(libcompose_avx2_a_SOURCES)),$(TIDY) $(AVX2_CFLAGS))
	@$(if $(filter $*.c,$(libavx512_a_SOURCES)),$(TIDY) $(AVX512_CFLAGS))
