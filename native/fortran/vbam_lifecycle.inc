! Part of vbam.f90: making and freeing a sampler.

  subroutine vbam_create(sampler, dimension, status)
    type(vbam_sampler), intent(out) :: sampler
    integer(c_int), intent(in) :: dimension
    integer(c_int), intent(out) :: status
    sampler%dimension = dimension
    status = c_create(sampler%dimension, sampler%handle)
  end subroutine

  !> Makes a sampler that goes on with the run in a folder.
  subroutine vbam_resume(sampler, dimension, folder, status)
    type(vbam_sampler), intent(out) :: sampler
    integer(c_int), intent(in) :: dimension
    character(*), intent(in) :: folder
    integer(c_int), intent(out) :: status
    sampler%dimension = dimension
    status = c_resume(sampler%dimension, terminated(folder), sampler%handle)
  end subroutine

  subroutine vbam_free(sampler, status)
    type(vbam_sampler), intent(inout) :: sampler
    integer(c_int), intent(out), optional :: status
    integer(c_int) :: code
    code = c_free(sampler%handle)
    if (code /= VBAM_INVALID) sampler%handle = c_null_ptr
    call pass_on(code, status)
  end subroutine
