/** The Java side of the Python package. It is not public API. */
@NullMarked
package org.vbam.bridge;

import org.jspecify.annotations.NullMarked;
