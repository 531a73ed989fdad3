/** What a device offers beyond the backend's algebra, so that chains can live on it. Internal. */
package org.vbam.linalg.device;
