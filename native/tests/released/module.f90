! Every call of the released module, with its keywords. It only has to compile, with either size of
! default integer. Add to it; never change or remove a line.
subroutine released(point, batch)
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use vbam
  implicit none
  procedure(vbam_density) :: point
  procedure(vbam_batch_density) :: batch
  integer, parameter :: statuses(6) = [VBAM_OK, VBAM_FAILED, VBAM_INVALID, VBAM_NOT_CONVERGED, &
                                       VBAM_INTERRUPTED, VBAM_NO_JVM]
  integer, parameter :: unchanged = 1/merge(1, 0, all(statuses == [0, 1, 2, 3, 4, 5]))
  type(vbam_sampler) :: s
  integer :: n, code
  real(real64) :: x
  real(real64), allocatable :: v(:), m(:, :), cube(:, :, :)
  character(:), allocatable :: text

  call vbam_create(sampler=s, dimension=unchanged, status=code)
  call vbam_resume(sampler=s, dimension=1, folder="run", status=code)
  call vbam_get(sampler=s, name="", value=x, status=code)
  call vbam_get(sampler=s, name="", value=v, status=code)
  call vbam_get(sampler=s, name="", value=m, status=code)
  call vbam_get(sampler=s, name="", value=cube, status=code)
  call vbam_get(sampler=s, name="", value=text, status=code)
  call vbam_set(sampler=s, option="", value=text, status=code)
  call vbam_set(s, "", text)
  call vbam_set(sampler=s, option="", value=.true., status=code)
  call vbam_set(s, "", .true.)
  call vbam_set(sampler=s, option="", value=1_int32, status=code)
  call vbam_set(s, "", 1_int32)
  call vbam_set(sampler=s, option="", value=1_int64, status=code)
  call vbam_set(s, "", 1_int64)
  call vbam_set(sampler=s, option="", value=x, status=code)
  call vbam_set(s, "", x)
  call vbam_set(sampler=s, option="", value=v, status=code)
  call vbam_set(s, "", v)
  call vbam_set(sampler=s, option="", value=m, status=code)
  call vbam_set(s, "", m)
  call vbam_set_names(sampler=s, names=["a"], status=code)
  call vbam_set_names(s, ["a"])
  call vbam_set_mpi(sampler=s, communicator=0, status=code)
  call vbam_set_mpi(s, 0_int32, code)
  call vbam_run(sampler=s, density=point, status=code)
  call vbam_run_batch(sampler=s, density=batch, status=code)
  call vbam_ask(sampler=s, points=m, count=n, status=code)
  call vbam_tell(sampler=s, values=v, status=code)
  call vbam_fail(sampler=s, message=vbam_last_error(), status=code)
  call vbam_fail(s, "")
  call vbam_stop(sampler=s, status=code)
  call vbam_stop(s)
  call vbam_free(sampler=s, status=code)
  call vbam_free(s)
end subroutine

subroutine released_device(s, device, address)
  use, intrinsic :: iso_c_binding, only: c_int, c_ptr
  use vbam
  implicit none
  type(vbam_sampler), intent(in) :: s
  procedure(vbam_device_density) :: device
  type(c_ptr), intent(in) :: address
  integer :: code

  call device(points=address, count=1_c_int, dimension=1_c_int, values=address, stream=address)
  call vbam_run_device(sampler=s, density=device, status=code)
end subroutine

! These take integer(c_int) only.
subroutine released_tickets(s, x)
  use, intrinsic :: iso_c_binding, only: c_double, c_int
  use vbam
  implicit none
  type(vbam_sampler), intent(in) :: s
  real(c_double), intent(inout) :: x(:)
  integer, parameter :: unchanged = 1/merge(1, 0, VBAM_WAIT == -1 .and. VBAM_OVER == -2)
  integer(c_int) :: ticket, code

  call vbam_take(sampler=s, point=x, ticket=ticket, status=code)
  call vbam_derive(sampler=s, index=ticket, values=x, status=code)
  call vbam_derive(s, ticket, x)
  call vbam_give(sampler=s, ticket=ticket, value=x(unchanged), status=code)
  call vbam_run_external(sampler=s, status=code)
end subroutine

subroutine released_simulator(s, simulator, x)
  use, intrinsic :: iso_c_binding, only: c_double
  use vbam
  implicit none
  type(vbam_sampler), intent(in) :: s
  procedure(vbam_simulator) :: simulator
  real(c_double), intent(inout) :: x(:)
  integer :: code

  call simulator(x=x(:1), outputs=x(2:))
  call vbam_run_simulator(sampler=s, simulator=simulator, status=code, coarse=simulator)
  call vbam_run_simulator(s, simulator, code)
end subroutine
