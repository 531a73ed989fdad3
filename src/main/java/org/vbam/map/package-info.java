/**
 * The learned map: invertible layers that straighten a posterior, and the fit that finds them from
 * the chains' states. Internal.
 */
package org.vbam.map;
