/** Models in other processes. Only {@link org.vbam.external.ExternalModels} is public API. */
@NullMarked
package org.vbam.external;

import org.jspecify.annotations.NullMarked;
