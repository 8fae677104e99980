AC_INIT([greeting], [1.0])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign])
LT_INIT([disable-static])
AC_PROG_CC
m4_foreach([header], [[stdio.h], [string.h]], [AC_CHECK_HEADERS(header)])
GREETING_WORD([Hello])
AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
