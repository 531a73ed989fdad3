! Part of vbam.f90: runs that call a Fortran density.

  recursive function call_point(x, dimension, context) result(value) bind(c, name="")
    integer(c_int), value :: dimension
    real(c_double), intent(in) :: x(dimension)
    type(c_ptr), value :: context
    real(c_double) :: value
    type(densities), pointer :: user
    call c_f_pointer(context, user)
    value = user%point(x)
  end function

  recursive subroutine call_batch(points, count, dimension, values, context) bind(c, name="")
    integer(c_int), value :: count, dimension
    real(c_double), intent(in) :: points(dimension, count)
    real(c_double), intent(out) :: values(count)
    type(c_ptr), value :: context
    type(densities), pointer :: user
    call c_f_pointer(context, user)
    call user%batch(points, values)
  end subroutine

  recursive subroutine call_device(points, count, dimension, values, stream, context) &
      bind(c, name="")
    type(c_ptr), value :: points, values, stream, context
    integer(c_int), value :: count, dimension
    type(densities), pointer :: user
    call c_f_pointer(context, user)
    call user%device(points, count, dimension, values, stream)
  end subroutine

  recursive subroutine call_simulator(x, dimension, outputs, count, context) bind(c, name="")
    integer(c_int), value :: dimension, count
    real(c_double), intent(in) :: x(dimension)
    real(c_double), intent(out) :: outputs(count)
    type(c_ptr), value :: context
    type(densities), pointer :: user
    call c_f_pointer(context, user)
    call user%simulator(x, outputs)
  end subroutine

  !> Calibrates a simulator, given the options "priors" and "observations".
  recursive subroutine vbam_run_simulator(sampler, simulator, status, coarse)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_simulator) :: simulator
    integer(c_int), intent(out) :: status
    procedure(vbam_simulator), optional :: coarse
    type(densities), target :: fine, rough
    fine%simulator => simulator
    if (present(coarse)) then
      rough%simulator => coarse
      status = c_set_coarse(sampler%handle, c_funloc(call_simulator), c_loc(rough))
      if (status /= VBAM_OK) return
    end if
    status = c_run_simulator(sampler%handle, c_funloc(call_simulator), c_loc(fine))
  end subroutine

  !> Runs to the end. The density is called on this thread only.
  recursive subroutine vbam_run(sampler, density, status)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_density) :: density
    integer(c_int), intent(out) :: status
    type(densities), target :: user
    user%point => density
    status = c_run(sampler%handle, c_funloc(call_point), c_loc(user))
  end subroutine

  recursive subroutine vbam_run_batch(sampler, density, status)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_batch_density) :: density
    integer(c_int), intent(out) :: status
    type(densities), target :: user
    user%batch => density
    status = c_run_batch(sampler%handle, c_funloc(call_batch), c_loc(user))
  end subroutine

  recursive subroutine vbam_run_device(sampler, density, status)
    type(vbam_sampler), intent(in) :: sampler
    procedure(vbam_device_density) :: density
    integer(c_int), intent(out) :: status
    type(densities), target :: user
    user%device => density
    status = c_run_device(sampler%handle, c_funloc(call_device), c_loc(user))
  end subroutine
