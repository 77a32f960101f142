/* How many threads a job gets when none are asked for. */
#pragma once

/* The cores that this process may run on, within its container's CPU quota; or OMP_NUM_THREADS, by which
 * batch systems tell every program its share. It reads a few small files. */
int fsot_default_threads(void);

/* The tightest CPU quota, in cores, of the control groups that the file `membership` names and of their
 * parents, under the folder `root`. Infinite if there is none. */
double fsot_cpu_quota(const char *membership, const char *root);
