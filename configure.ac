AC_PREREQ([2.69])
AC_INIT([Kiln], [0.1.0], [], [kiln])

# Autoconf clears away core dumps with `rm -f core ...`, which complains of the folder core/.
rm() {
    if test "$1 $2" = "-f core"; then shift 2; set -- -f "$@"; fi
    command rm "$@"
}

AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([core/base/error.h])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.15 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
AC_SUBST([AR_FLAGS], [cr])
AC_SUBST([ARFLAGS], [cr])

PKG_CHECK_MODULES([CORE], [jansson >= 2.14 libxml-2.0 nettle zlib libseccomp])
PKG_CHECK_MODULES([BAKE_DEPS], [libpng libopenjp2 >= 2.5 libarchive])
PKG_CHECK_MODULES([CURL], [libcurl >= 7.85])
AC_SEARCH_LIBS([dlopen], [dl])
PKG_CHECK_MODULES([DAEMON], [libmicrohttpd >= 0.9.71 sqlite3 >= 3.35 libpq >= 14])
PKG_CHECK_MODULES([INIH], [inih])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

# Debian's own Python comes first: the test packages are installed for that one.
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])

AC_ARG_WITH([systemd],
    [AS_HELP_STRING([--without-systemd], [no readiness messages or socket activation])])
AS_IF([test "$with_systemd" != no],
    [PKG_CHECK_MODULES([SYSTEMD], [libsystemd],
        [AC_DEFINE([HAVE_SYSTEMD], [1], [Define if libsystemd is used.])],
        [AS_IF([test "$with_systemd" = yes], [AC_MSG_ERROR([libsystemd was not found])])])])

host_cpu=$($CC -dumpmachine | cut -d- -f1)
AC_DEFINE_UNQUOTED([HOST_CPU], ["$host_cpu"], [The architecture that the programs are built for.])

AC_MSG_CHECKING([whether $CC builds AVX2 kernels])
AC_SUBST([AVX2_CFLAGS], ["-mavx2 -mbmi -mbmi2 -mlzcnt -mpopcnt"])
saved_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS $AVX2_CFLAGS"
AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <immintrin.h>]],
        [[__m256i ones = _mm256_set1_epi64x(1);
          ones = __builtin_shufflevector(ones, ones, 1, 2, 3, 4);
          return __builtin_cpu_supports("avx2") + (int)_mm256_extract_epi64(ones, 0);]])],
    [have_avx2=yes], [have_avx2=no])
CFLAGS=$saved_CFLAGS
AC_MSG_RESULT([$have_avx2])
AS_IF([test "$have_avx2" = yes], [AC_DEFINE([HAVE_AVX2], [1], [Define to build AVX2 kernels.])])
AM_CONDITIONAL([HAVE_AVX2], [test "$have_avx2" = yes])

AC_MSG_CHECKING([whether $CC builds AVX-512 kernels])
AC_SUBST([AVX512_CFLAGS], ["$AVX2_CFLAGS -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2"])
CFLAGS="$CFLAGS $AVX512_CFLAGS"
AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <immintrin.h>]],
        [[return __builtin_cpu_supports("avx512vbmi2") + (int)_mm512_movepi8_mask(_mm512_set1_epi8(1));]])],
    [have_avx512=$have_avx2], [have_avx512=no])
CFLAGS=$saved_CFLAGS
AC_MSG_RESULT([$have_avx512])
AS_IF([test "$have_avx512" = yes],
    [AC_DEFINE([HAVE_AVX512], [1], [Define to build AVX-512 kernels.])])
AM_CONDITIONAL([HAVE_AVX512], [test "$have_avx512" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
