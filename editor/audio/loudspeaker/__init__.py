"""The process that holds the sound device. It loads neither numpy nor Qt.

PortAudio's blocking streams cannot be emptied, and on macOS they start full of silence, twice as long as they are deep.
A callback has neither fault, but needs the interpreter lock every few milliseconds, which the window cannot promise.
Here nothing else wants the lock.
"""
