AC_PREREQ([2.69])
AC_INIT([nrsched], [0.1.0])
AC_CONFIG_SRCDIR([src/nr/slot.h])
AC_CONFIG_AUX_DIR([.aux])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_SED
AC_SEARCH_LIBS([log2], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
PKG_CHECK_MODULES([DEPS], [libevent_core libevent_extra yaml-0.1 libsctp jansson libsystemd libdeflate libpcap])
PKG_CHECK_MODULES([CHECK], [check >= 0.15 zlib], [],
	[AC_MSG_WARN([without Check and zlib, "make check" cannot build the tests])])

dnl Each shows in the benchmark. Every x86 processor that can run a PHY counts bits by itself.
for flag in -fno-math-errno -mpopcnt -mstringop-strategy=libcall; do
	AC_MSG_CHECKING([whether $CC takes $flag])
	saved_flags=$CFLAGS
	CFLAGS="$CFLAGS -Werror $flag"
	AC_COMPILE_IFELSE([AC_LANG_SOURCE([extern int nothing;])],
		[TUNING="$TUNING $flag"; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
	CFLAGS=$saved_flags
done
AC_SUBST([TUNING])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
	[AC_SUBST([SANITIZERS], ["-fsanitize=address,undefined -fno-sanitize-recover=all"])])

AC_ARG_WITH([systemdsystemunitdir],
	[AS_HELP_STRING([--with-systemdsystemunitdir=DIR], [where the unit goes @<:@PREFIX/lib/systemd/system@:>@])],
	[], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
