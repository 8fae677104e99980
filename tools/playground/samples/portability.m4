define(`guard', `translit(`$1', `a-z.', `A-Z_')')dnl
ifndef guard(`config.h')
mask = 0x`'eval(255, 16)
m4wrap(`first
')m4wrap(`second
')dnl
