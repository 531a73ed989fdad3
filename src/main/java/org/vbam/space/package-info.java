/** Bounds, angles and fixed parameters: from a chain's position to the model's point. Internal. */
package org.vbam.space;
