! Part of vbam.f90: fetching results.

  !> Gives a result's extents in Fortran's order; all 0 if it fails or has more than this rank.
  subroutine find_extents(sampler, name, extents, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    integer(c_size_t), intent(out) :: extents(:)
    integer(c_int), intent(out) :: status
    integer(c_size_t) :: in_c(3)
    extents = 0
    status = c_get_shape(sampler%handle, terminated(name), in_c)
    if (status /= VBAM_OK) return
    if (any(in_c(:3 - size(extents)) /= 1)) then
      status = c_refuse(terminated("The result '"//trim(name)//"' needs an array of higher rank."))
    else
      extents = in_c(3:4 - size(extents):-1)
    end if
  end subroutine

  subroutine get_scalar(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    integer(c_int), intent(out) :: status
    real(c_double) :: values(1)
    values = 0
    status = c_get(sampler%handle, terminated(name), values, 1_c_size_t)
    value = values(1)
  end subroutine

  subroutine get_rank1(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: value(:)
    integer(c_int), intent(out) :: status
    integer(c_size_t) :: n(1)
    integer :: allocation
    call find_extents(sampler, name, n, status)
    allocate (value(n(1)), stat=allocation)
    if (allocation /= 0) status = no_memory(name)
    if (status == VBAM_OK) status = c_get(sampler%handle, terminated(name), value, product(n))
  end subroutine

  subroutine get_rank2(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: value(:, :)
    integer(c_int), intent(out) :: status
    integer(c_size_t) :: n(2)
    integer :: allocation
    call find_extents(sampler, name, n, status)
    allocate (value(n(1), n(2)), stat=allocation)
    if (allocation /= 0) status = no_memory(name)
    if (status == VBAM_OK) status = c_get(sampler%handle, terminated(name), value, product(n))
  end subroutine

  subroutine get_rank3(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: value(:, :, :)
    integer(c_int), intent(out) :: status
    integer(c_size_t) :: n(3)
    integer :: allocation
    call find_extents(sampler, name, n, status)
    allocate (value(n(1), n(2), n(3)), stat=allocation)
    if (allocation /= 0) status = no_memory(name)
    if (status == VBAM_OK) status = c_get(sampler%handle, terminated(name), value, product(n))
  end subroutine

  integer(c_int) function no_memory(name)
    character(*), intent(in) :: name
    no_memory = c_refuse(terminated("There is no memory for the result '"//trim(name)//"'."))
  end function

  subroutine get_text(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer(c_int), intent(out) :: status
    character(kind=c_char), allocatable, target :: text(:)
    integer(c_size_t) :: length
    length = 0
    status = c_get_text(sampler%handle, terminated(name), c_null_ptr, 0_c_size_t, length)
    allocate (text(length + 1))
    if (status == VBAM_OK) then
      status = c_get_text(sampler%handle, terminated(name), c_loc(text), length + 1, length)
    end if
    allocate (character(merge(length, 0_c_size_t, status == VBAM_OK)) :: value)
    call copy_text(text, value)
  end subroutine
