! vbam_run_device on the CPU stand-ins: the density gets its five arguments, and can end the run.
module device_model
  use, intrinsic :: iso_c_binding
  use vbam
  implicit none
  type(vbam_sampler) :: sampler
contains
  subroutine density(points, count, dimension, values, stream)
    type(c_ptr), intent(in) :: points, values, stream
    integer(c_int), intent(in) :: count, dimension
    character(len=40) :: seen
    write (seen, '(a, i0, a, i0, 3l2)') "got ", count, " of ", dimension, c_associated(points), &
      c_associated(values, points), c_associated(stream)
    call vbam_fail(sampler, seen)
  end subroutine
end module

program fortran_device_test
  use device_model
  implicit none
  integer :: status
  call vbam_create(sampler, 3, status)
  call vbam_run_device(sampler, density, status)
  print *, vbam_last_error()
  if (status /= VBAM_FAILED) error stop 1
  if (index(vbam_last_error(), "got 1 of 3 T F T") == 0) error stop 1
  call vbam_free(sampler)
end program
