/**
 * The Java side of the native libraries in {@code native/}: what {@code libvbam} calls, and MPI.
 * Internal, but for {@link org.vbam.capi.MpiWorld} and {@link org.vbam.capi.CudaModel}.
 */
package org.vbam.capi;
