/** The only way to the model: batches, workers, failures, time limits and the archive. Internal. */
package org.vbam.evaluation;
