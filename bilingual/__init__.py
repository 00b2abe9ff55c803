"""A sentence is made once, in Chinese and in English. Every other package says things through this one."""
