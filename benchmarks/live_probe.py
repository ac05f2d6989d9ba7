"""Times the Activator of whichever version is on the path, for one person at each line of input.

Usage: python live_probe.py SHOPS HISTORY. A line is JSON: a method, and rows of time, lon and lat.
The answer is the CPU seconds up to the end of the first update, and of the other updates.
"""

import json
import logging
import sys
import time

from geofence import Activator, read_fences, read_trips

if __name__ == "__main__":
    logging.disable()
    fences, history = read_fences(sys.argv[1]), read_trips(sys.argv[2])
    for line in sys.stdin:
        method, fixes = json.loads(line)
        began_s = time.process_time()
        activator = Activator(fences, None, method, history=history)
        activator.update(*fixes[0])
        built_s = time.process_time()
        for fix in fixes[1:]:
            activator.update(*fix)
        print(json.dumps([built_s - began_s, time.process_time() - built_s]), flush=True)
