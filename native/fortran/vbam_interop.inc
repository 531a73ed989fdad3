! Part of vbam.f90: conversions of C's texts and statuses.

  pure function terminated(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: terminated
    terminated = trim(text)//c_null_char
  end function

  subroutine pass_on(code, status)
    integer(c_int), intent(in) :: code
    integer(c_int), intent(out), optional :: status
    if (present(status)) status = code
  end subroutine

  !> Explains this thread's last status other than VBAM_OK.
  function vbam_last_error() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: text(:)
    call c_f_pointer(c_last_error(), text, [c_strlen(c_last_error())])
    allocate (character(size(text)) :: message)
    call copy_text(text, message)
  end function

  subroutine copy_text(characters, text)
    character(kind=c_char), intent(in) :: characters(:)
    character(*), intent(out) :: text
    integer :: i
    do i = 1, len(text)
      text(i:i) = characters(i)
    end do
  end subroutine
