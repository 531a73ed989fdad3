/* Makes vbam's CUDA context current on the host's thread, for the length of a callback. */
#ifndef VBAM_CUDA_CONTEXT_H
#define VBAM_CUDA_CONTEXT_H

#include <stdbool.h>

/* Java has loaded the driver by now. Says whether the context is current. */
bool cuda_context_push(void *context);
void cuda_context_pop(void);

#endif
