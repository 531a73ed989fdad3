/** What a run is to do: its settings, parameters and schedule. Internal. */
package org.vbam.plan;
