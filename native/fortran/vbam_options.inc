! Part of vbam.f90: the setters of a run's options.

  subroutine set_text(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option, value
    integer(c_int), intent(out), optional :: status
    call pass_on(c_set(sampler%handle, terminated(option), terminated(value)), status)
  end subroutine

  subroutine set_logical(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    logical(int32), intent(in) :: value
    integer(c_int), intent(out), optional :: status
    call set_text(sampler, option, merge("true ", "false", value), status)
  end subroutine

  subroutine set_int32(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    integer(c_int32_t), intent(in) :: value
    integer(c_int), intent(out), optional :: status
    call set_int64(sampler, option, int(value, c_int64_t), status)
  end subroutine

  subroutine set_int64(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    integer(c_int64_t), intent(in) :: value
    integer(c_int), intent(out), optional :: status
    character(20) :: text
    write (text, "(i0)") value
    call set_text(sampler, option, text, status)
  end subroutine

  subroutine set_real(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    real(c_double), intent(in) :: value
    integer(c_int), intent(out), optional :: status
    call set_vector(sampler, option, [value], status)
  end subroutine

  subroutine set_vector(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    real(c_double), intent(in) :: value(:)
    integer(c_int), intent(out), optional :: status
    call pass_on(c_set_vector(sampler%handle, terminated(option), value, size(value, kind=c_int)), &
                 status)
  end subroutine

  !> value(i, j) is the element in row i and column j.
  subroutine set_matrix(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    real(c_double), intent(in) :: value(:, :)
    integer(c_int), intent(out), optional :: status
    real(c_double), allocatable :: by_rows(:, :)
    allocate (by_rows(size(value, 2), size(value, 1)))
    by_rows(:, :) = transpose(value)
    call pass_on(c_set_matrix(sampler%handle, terminated(option), by_rows, &
                              size(value, 1, c_int), size(value, 2, c_int)), status)
  end subroutine

  subroutine vbam_set_names(sampler, names, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: names(:)
    integer(c_int), intent(out), optional :: status
    character(kind=c_char), allocatable, target :: texts(:, :)
    type(c_ptr) :: pointers(size(names))
    integer :: i
    allocate (texts(len(names) + 1, size(names)))
    do i = 1, size(names)
      texts(:len_trim(names(i)) + 1, i) = transfer(terminated(names(i)), texts)
      pointers(i) = c_loc(texts(1, i))
    end do
    call pass_on(c_set_names(sampler%handle, pointers, size(names, kind=c_int)), status)
  end subroutine
