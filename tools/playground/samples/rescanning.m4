define(`name', `world')dnl
define(`greet', `Hello, $1!')dnl
greet(name)
greet(`name')
greet(``name'')
