define(`countdown',
  `$1 ifelse(`$1', `0', `Liftoff!', `countdown(decr($1))')')dnl
countdown(3)
define(`reverse',
  `ifelse(`$#', `1', `$1', `reverse(shift($@)), $1')')dnl
reverse(`red', `green', `blue')
