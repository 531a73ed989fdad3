! Part of vbam.f90: external models, derived quantities, and ending a run early.

  !> Runs on the program in the option "command", or the UM-Bridge server in "server".
  subroutine vbam_run_external(sampler, status)
    type(vbam_sampler), intent(in) :: sampler
    integer(c_int), intent(out) :: status
    status = c_run_external(sampler%handle)
  end subroutine

  !> Gives the derived quantities of a point, by its place in the call from 1, or by its ticket.
  recursive subroutine vbam_derive(sampler, index, values, status)
    type(vbam_sampler), intent(in) :: sampler
    integer(c_int), intent(in) :: index
    real(c_double), intent(in) :: values(:)
    integer(c_int), intent(out), optional :: status
    call pass_on(c_derive(sampler%handle, index - 1_c_int, values, size(values, kind=c_int)), status)
  end subroutine

  !> Ends the run with VBAM_FAILED. Call it in a density, or in place of vbam_tell.
  subroutine vbam_fail(sampler, message, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: message
    integer(c_int), intent(out), optional :: status
    call pass_on(c_fail(sampler%handle, terminated(message)), status)
  end subroutine

  !> Asks the run to save a checkpoint and end with VBAM_INTERRUPTED.
  subroutine vbam_stop(sampler, status)
    type(vbam_sampler), intent(in) :: sampler
    integer(c_int), intent(out), optional :: status
    call pass_on(c_stop(sampler%handle), status)
  end subroutine
