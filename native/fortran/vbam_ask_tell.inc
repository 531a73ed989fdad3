! Part of vbam.f90: runs in which the program fetches points and returns their values.

  !> Fills points(:, :count). A count of 0 means that the run is over, with this status.
  subroutine vbam_ask(sampler, points, count, status)
    type(vbam_sampler), intent(in) :: sampler
    real(c_double), intent(inout) :: points(:, :)
    integer(c_int), intent(out) :: count, status
    integer(c_int) :: filled
    filled = 0
    if (c_associated(sampler%handle) .and. size(points, 1) /= sampler%dimension) then
      status = c_refuse(terminated("vbam_ask needs points(dimension, capacity): a column a point."))
    else
      status = c_ask(sampler%handle, points, size(points, 2, c_int), filled)
    end if
    count = filled
  end subroutine

  !> Takes one value for each point of the last vbam_ask.
  subroutine vbam_tell(sampler, values, status)
    type(vbam_sampler), intent(in) :: sampler
    real(c_double), intent(in) :: values(:)
    integer(c_int), intent(out) :: status
    status = c_tell(sampler%handle, values, size(values, kind=c_int))
  end subroutine

  !> Gives one point and its ticket, from 1 to the option "workers"; or VBAM_WAIT, or VBAM_OVER.
  subroutine vbam_take(sampler, point, ticket, status)
    type(vbam_sampler), intent(in) :: sampler
    real(c_double), intent(inout) :: point(:)
    integer(c_int), intent(out) :: ticket, status
    ticket = VBAM_OVER
    if (c_associated(sampler%handle) .and. size(point) /= sampler%dimension) then
      status = c_refuse(terminated("vbam_take needs point(dimension)."))
    else
      status = c_take(sampler%handle, point, ticket)
    end if
    if (ticket >= 0) ticket = ticket + 1_c_int
  end subroutine

  subroutine vbam_give(sampler, ticket, value, status)
    type(vbam_sampler), intent(in) :: sampler
    integer(c_int), intent(in) :: ticket
    real(c_double), intent(in) :: value
    integer(c_int), intent(out) :: status
    status = c_give(sampler%handle, ticket - 1_c_int, value)
  end subroutine
