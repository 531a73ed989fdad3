/** Writes chain files, and reads ours and other samplers'. Internal. */
package org.vbam.chainfiles;
