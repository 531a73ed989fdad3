package org.vbam.capi;

import org.vbam.core.InvalidInputException;
import org.vbam.linalg.BackendTarget;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.device.DeviceBackend;
import org.vbam.linalg.device.ResidentBatch;

/** The host's density on the GPU: a callback that queues its own kernels on our stream. */
abstract class DeviceCallback extends HostTarget implements BackendTarget {
  DeviceCallback(Facts facts) {
    super(facts);
  }

  @Override
  public Batch prepare(LinearAlgebraBackend backend, int capacity) {
    if (!(backend instanceof DeviceBackend device)) {
      throw new InvalidInputException(
          "vbam_run_device needs the backend cuda, not " + backend.name() + ".");
    }
    DeviceBackend.Handles handles = device.shareHandles();
    return new ResidentBatch(
        backend,
        capacity,
        (points, values) -> {
          long[] addresses = {
            handles.context(), handles.stream(), device.address(points), device.address(values)
          };
          Host.queue(worker, addresses, points.columns());
          afterCall.run();
        });
  }
}
