/** Writes files whole, and numbers, CSV and JSON as text. Internal. */
package org.vbam.io;
