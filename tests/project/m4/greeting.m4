# GREETING_WORD(DEFAULT): lets --with-word choose the word to greet with.
AC_DEFUN([GREETING_WORD],
[AC_ARG_WITH([word], [AS_HELP_STRING([--with-word=WORD], [greet with WORD (default: $1)])], [], [with_word=$1])
AC_DEFINE_UNQUOTED(m4_toupper([word]), ["$with_word"], [The word to greet with.])])
