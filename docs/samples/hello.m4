define(`greet', `Hello, $1!')dnl
define(`each', `ifelse(`$2', `', `', `$1(`$2')
each(`$1', shift(shift($@)))')')dnl
each(`greet', `world', `Autoconf')dnl
