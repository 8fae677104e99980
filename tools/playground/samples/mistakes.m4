define(`size', 4)dnl
define(size, 8)dnl
The table has size rows.
define(`greet', `Hello, $1!')dnl
greet (`world')
eval(size / 0)
