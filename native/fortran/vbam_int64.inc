! Part of vbam.f90: the same procedures for programs whose default integers and logicals have
! 8 bytes. Fortran has no other way to take either kind.

  subroutine set_long_logical(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    logical(int64), intent(in) :: value
    integer(c_int), intent(out), optional :: status
    call set_logical(sampler, option, logical(value, int32), status)
  end subroutine

  subroutine vbam_ask_8(sampler, points, count, status)
    type(vbam_sampler), intent(in) :: sampler
    real(c_double), intent(inout) :: points(:, :)
    integer(c_int64_t), intent(out) :: count, status
    integer(c_int) :: filled, code
    call vbam_ask(sampler, points, filled, code)
    count = filled
    status = code
  end subroutine

  subroutine vbam_create_8(sampler, dimension, status)
    type(vbam_sampler), intent(out) :: sampler
    integer(c_int64_t), intent(in) :: dimension
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_create(sampler, narrow(dimension), code)
    status = code
  end subroutine

  subroutine vbam_resume_8(sampler, dimension, folder, status)
    type(vbam_sampler), intent(out) :: sampler
    integer(c_int64_t), intent(in) :: dimension
    character(*), intent(in) :: folder
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_resume(sampler, narrow(dimension), folder, code)
    status = code
  end subroutine

  subroutine vbam_free_8(sampler, status)
    type(vbam_sampler), intent(inout) :: sampler
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_free(sampler, code)
    status = code
  end subroutine

  subroutine set_text_8(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option, value
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call set_text(sampler, option, value, code)
    status = code
  end subroutine

  subroutine set_long_logical_8(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    logical(int64), intent(in) :: value
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call set_long_logical(sampler, option, value, code)
    status = code
  end subroutine

  subroutine set_int32_8(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    integer(c_int32_t), intent(in) :: value
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call set_int32(sampler, option, value, code)
    status = code
  end subroutine

  subroutine set_int64_8(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    integer(c_int64_t), intent(in) :: value
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call set_int64(sampler, option, value, code)
    status = code
  end subroutine

  subroutine set_real_8(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    real(c_double), intent(in) :: value
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call set_real(sampler, option, value, code)
    status = code
  end subroutine

  subroutine set_vector_8(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    real(c_double), intent(in) :: value(:)
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call set_vector(sampler, option, value, code)
    status = code
  end subroutine

  subroutine set_matrix_8(sampler, option, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: option
    real(c_double), intent(in) :: value(:, :)
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call set_matrix(sampler, option, value, code)
    status = code
  end subroutine

  subroutine vbam_set_names_8(sampler, names, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: names(:)
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_set_names(sampler, names, code)
    status = code
  end subroutine

  recursive subroutine vbam_run_8(sampler, density, status)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_density) :: density
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_run(sampler, density, code)
    status = code
  end subroutine

  recursive subroutine vbam_run_simulator_8(sampler, simulator, status, coarse)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_simulator) :: simulator
    integer(c_int64_t), intent(out) :: status
    procedure(vbam_simulator), optional :: coarse
    integer(c_int) :: code
    call vbam_run_simulator(sampler, simulator, code, coarse)
    status = code
  end subroutine

  recursive subroutine vbam_run_batch_8(sampler, density, status)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_batch_density) :: density
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_run_batch(sampler, density, code)
    status = code
  end subroutine

  recursive subroutine vbam_run_device_8(sampler, density, status)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_device_density) :: density
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_run_device(sampler, density, code)
    status = code
  end subroutine

  subroutine vbam_tell_8(sampler, values, status)
    type(vbam_sampler), intent(in) :: sampler
    real(c_double), intent(in) :: values(:)
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_tell(sampler, values, code)
    status = code
  end subroutine

  subroutine vbam_fail_8(sampler, message, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: message
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_fail(sampler, message, code)
    status = code
  end subroutine

  subroutine vbam_stop_8(sampler, status)
    type(vbam_sampler), intent(in) :: sampler
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call vbam_stop(sampler, code)
    status = code
  end subroutine

  subroutine get_scalar_8(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call get_scalar(sampler, name, value, code)
    status = code
  end subroutine

  subroutine get_rank1_8(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: value(:)
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call get_rank1(sampler, name, value, code)
    status = code
  end subroutine

  subroutine get_rank2_8(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: value(:, :)
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call get_rank2(sampler, name, value, code)
    status = code
  end subroutine

  subroutine get_rank3_8(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: value(:, :, :)
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call get_rank3(sampler, name, value, code)
    status = code
  end subroutine

  subroutine get_text_8(sampler, name, value, status)
    type(vbam_sampler), intent(in) :: sampler
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer(c_int64_t), intent(out) :: status
    integer(c_int) :: code
    call get_text(sampler, name, value, code)
    status = code
  end subroutine

  !> A dimension that does not fit becomes 0, which is refused.
  pure integer(c_int) function narrow(dimension)
    integer(c_int64_t), intent(in) :: dimension
    narrow = int(merge(dimension, 0_c_int64_t, abs(dimension) <= huge(narrow)), c_int)
  end function
