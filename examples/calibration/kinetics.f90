! The reactions A + B -> C + F, A + C -> D + F and A + D -> E + F.
! A line of three rates in, and a line of the concentrations of A out.
program kinetics
  use, intrinsic :: iso_fortran_env, only: dp => real64, output_unit
  implicit none
  real(dp), parameter :: minutes(23) = [0d0, 4.5d0, 8.67d0, 12.67d0, 17.75d0, 22.67d0, 27.08d0, &
    32d0, 36d0, 46.33d0, 57d0, 69d0, 76.75d0, 90d0, 102d0, 108d0, 147.92d0, 198d0, 241.75d0, &
    270.25d0, 326.25d0, 418d0, 501d0]
  real(dp) :: k(3), y(4), a(23), h, s1(4), s2(4), s3(4)
  integer :: i, step, steps, status

  do
    read (*, *, iostat=status) k
    if (status /= 0) exit
    y = [0.0209d0, 0.0209d0 / 3, 0d0, 0d0]
    a(1) = y(1)
    do i = 2, size(minutes)
      ! Runge-Kutta steps, short enough for the fastest reaction.
      steps = 10 + ceiling((minutes(i) - minutes(i - 1)) * 0.0209d0 * maxval(k))
      h = (minutes(i) - minutes(i - 1)) / steps
      do step = 1, steps
        s1 = slope(y)
        s2 = slope(y + h / 2 * s1)
        s3 = slope(y + h / 2 * s2)
        y = y + h / 6 * (s1 + 2 * s2 + 2 * s3 + slope(y + h * s3))
      end do
      a(i) = y(1)
    end do
    write (*, '(*(es25.16e3))') a
    flush (output_unit)
  end do

contains

  function slope(c)
    real(dp), intent(in) :: c(4)
    real(dp) :: slope(4), r(3)
    r = k * c(1) * c(2:4)
    slope = [-sum(r), -r(1), r(1) - r(2), r(2) - r(3)]
  end function
end program
