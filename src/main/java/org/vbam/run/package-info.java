/** One run from start to verdict; begin at {@link org.vbam.run.Run}. Internal. */
package org.vbam.run;
