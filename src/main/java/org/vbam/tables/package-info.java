/** Reads users' tables of numbers, however they were saved. Internal. */
package org.vbam.tables;
