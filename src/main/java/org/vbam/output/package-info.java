/** What a run leaves: its folder, draws and record. Internal. */
package org.vbam.output;
