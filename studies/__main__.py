from ._cli import start

start()
