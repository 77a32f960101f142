"""draw_originals.py OUT PICTURE...: saves each picture as the stages see it, or else why it is refused."""

import os
import sys

import dotwork
import numpy as np
from dotwork._job import Job
from dotwork._library import SKETCH, Viewport, library

found = {}
for path in sys.argv[2:]:
    job = Job("cmyk")
    job.set("image", path)
    job.set("points", 20)
    try:
        job.start_run(SKETCH).wait(False)
        job.views.append(library.dotwork_view_take(job.handle, 0, True))
        found[os.path.basename(path)] = job.draw(0, Viewport(columns=64))
    except dotwork.Error as error:
        found[os.path.basename(path)] = str(error)
np.savez(sys.argv[1], **found)
