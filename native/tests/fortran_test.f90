!> The Fortran module, in a program that traps floating-point exceptions.
module fortran_tests
  use, intrinsic :: ieee_exceptions
  use gaussian_target
  implicit none
  type(vbam_sampler) :: sampler
  integer :: calls_left = 0

contains

  !> The options of the reference run, through each of the setters.
  subroutine create_reference()
    integer :: status
    call vbam_create(sampler, d, status)
    call check(status == VBAM_OK, "create")
    call vbam_set(sampler, "seed", 7_int64)
    call vbam_set(sampler, "chains", 4)
    call vbam_set(sampler, "warmup", 500.0_dp)
    call vbam_set(sampler, "steps", 500)
    call vbam_set(sampler, "backend", "openblas   ")
    call vbam_set(sampler, "quiet", .true.)
  end subroutine

  subroutine check_reference_draws(run_status, what)
    integer, intent(in) :: run_status
    character(*), intent(in) :: what
    real(dp), allocatable :: draws(:, :, :), expected(:, :, :)
    character(4096) :: path
    integer :: status, unit
    call check(run_status == VBAM_OK, what)
    allocate (expected(d, 500, 4))
    call get_environment_variable("VBAM_TEST_DRAWS", path)
    open (newunit=unit, file=path, access="stream", action="read")
    read (unit) expected
    close (unit)
    call vbam_get(sampler, "draws", draws, status)
    call check(status == VBAM_OK .and. same_bits(draws, expected), what//" gives Java's draws")
    call vbam_free(sampler)
  end subroutine

  function watchful(x) result(value)
    real(dp), intent(in) :: x(:)
    real(dp) :: value
    logical(4) :: halting(size(ieee_usual))
    call ieee_get_halting_mode(ieee_usual, halting)
    call check(logical(all(halting)), "the density runs with the host's traps")
    calls_left = calls_left - 1
    if (calls_left == 0) call vbam_stop(sampler)
    value = gaussian(x)
  end function

  subroutine gaussian_batch(points, values)
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: values(:)
    integer :: k
    values = [(gaussian(points(:, k)), k=1, size(values))]
  end subroutine

  function failing(x) result(value)
    real(dp), intent(in) :: x(:)
    real(dp) :: value
    call vbam_fail(sampler, "negative pressure")
    value = x(1)
  end function

  subroutine test_ways_in()
    real(dp) :: points(d, 3), values(3)
    integer :: status, count
    call create_reference()
    call vbam_run(sampler, watchful, status)
    call check_reference_draws(status, "a callback")

    call create_reference()
    call vbam_run_batch(sampler, gaussian_batch, status)
    call check_reference_draws(status, "a batch")

    call create_reference()
    call vbam_ask(sampler, points(:5, :), count, status)
    call check(status == VBAM_INVALID .and. count == 0, "points of the wrong length")
    do
      call vbam_ask(sampler, points, count, status)
      if (count == 0) exit
      call gaussian_batch(points(:, :count), values(:count))
      call vbam_tell(sampler, values(:count), status)
    end do
    call check_reference_draws(status, "ask and tell")
  end subroutine

  !> Answers the tickets that are out from the last to the first.
  subroutine test_tickets()
    use, intrinsic :: iso_c_binding, only: c_int
    real(dp) :: point(d), points(d, 3)
    real(dp), allocatable :: draws(:, :, :)
    integer(c_int) :: ticket, code
    integer :: status
    logical :: out(3)
    call vbam_create(sampler, d, status)
    call vbam_set(sampler, "warmup", 10)
    call vbam_set(sampler, "steps", 10)
    call vbam_set(sampler, "curvature", .false.)
    call vbam_set(sampler, "workers", 3)
    call vbam_set(sampler, "derived", "twice")
    out = .false.
    do
      call vbam_take(sampler, point, ticket, code)
      if (ticket == VBAM_OVER) exit
      if (ticket == VBAM_WAIT) then
        ticket = int(findloc(out, .true., 1, back=.true.), c_int)
        call vbam_derive(sampler, ticket, [2*points(1, ticket)])
        call vbam_give(sampler, ticket, gaussian(points(:, ticket)), code)
        out(ticket) = .false.
      else
        points(:, ticket) = point
        out(ticket) = .true.
      end if
    end do
    call check(code == VBAM_OK, "tickets")
    call vbam_get(sampler, "draws", draws, status)
    call check(same_bits(draws(d + 1:, :, :), 2*draws(:1, :, :)), "a derived quantity")
    call vbam_free(sampler)
  end subroutine

  subroutine test_resume()
    integer :: status
    call create_reference()
    call vbam_set(sampler, "out", "fortran-run")
    call vbam_set(sampler, "overwrite", .true.)
    calls_left = 5000
    call vbam_run(sampler, watchful, status)
    call check(status == VBAM_INTERRUPTED, "stop")
    call vbam_free(sampler)
    call vbam_resume(sampler, d, "fortran-run  ", status)
    call vbam_run(sampler, gaussian, status)
    call check_reference_draws(status, "a resumed run")
  end subroutine

  subroutine run_small(by_array, draws)
    logical, intent(in) :: by_array
    real(dp), allocatable, intent(out) :: draws(:, :, :)
    integer :: status
    call vbam_create(sampler, 2, status)
    call vbam_set_names(sampler, [character(8) :: "depth", "porosity"])
    call vbam_set(sampler, "method", "vbam")
    call vbam_set(sampler, "seed", 1)
    call vbam_set(sampler, "warmup", 200)
    call vbam_set(sampler, "steps", 200)
    if (by_array) then
      call vbam_set(sampler, "h", reshape([4, 0, 2, 4, 0, 1]/4.0_dp, [2, 3]))
      call vbam_set(sampler, "lower", [-5.0_dp, -6.0_dp])
      call vbam_set(sampler, "q", 1e-3_dp)
    else
      call vbam_set(sampler, "h", "1,0.5,0;0,1,0.25")
      call vbam_set(sampler, "lower", "-5,-6")
      call vbam_set(sampler, "q", "1e-3")
    end if
    call vbam_run(sampler, gaussian, status)
    call check(status == VBAM_OK, "a small run")
    call vbam_get(sampler, "draws", draws, status)
  end subroutine

  subroutine test_arrays_and_results()
    real(dp), allocatable :: by_text(:, :, :), by_array(:, :, :), lp(:, :), vector(:)
    real(dp) :: evaluations
    character(:), allocatable :: text
    integer :: status
    call run_small(.false., by_text)
    call vbam_free(sampler)
    call run_small(.true., by_array)
    call check(same_bits(by_text, by_array), "arrays mean what their text means")
    call vbam_get(sampler, "lp", lp, status)
    call check(all(shape(lp) == [200, 4]), "the shape of lp")
    call check(abs(lp(7, 3) - gaussian(by_array(:, 7, 3))) < 1e-12_dp, "lp belongs to the draws")
    call vbam_get(sampler, "evaluations", evaluations, status)
    call check(status == VBAM_OK .and. evaluations > 400, "a scalar")
    call vbam_get(sampler, "summary", text, status)
    call check(index(text, "depth") > 0 .and. index(text, "porosity") > 0, "names")
    call vbam_get(sampler, "covariance", vector, status)
    call check(status == VBAM_INVALID .and. size(vector) == 0, "an array of too low a rank")
    call vbam_free(sampler)
  end subroutine

  subroutine constant(x, outputs)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: outputs(:)
    outputs = x(1)
  end subroutine

  !> A constant that is seen as 1 and as 2, under a standard normal prior, has the mean 1.
  subroutine test_calibration()
    real(dp), allocatable :: mean(:), error(:)
    integer :: status, unit
    open (newunit=unit, file="fortran-priors.csv")
    write (unit, "(a)") "name,prior", "level,normal(0, 1)"
    close (unit)
    open (newunit=unit, file="fortran-observations.csv")
    write (unit, "(a)") "value,sd", "1,1", "2,1"
    close (unit)
    call vbam_create(sampler, 1, status)
    call vbam_set(sampler, "seed", 1)
    call vbam_set(sampler, "quiet", .true.)
    call vbam_set(sampler, "priors", "fortran-priors.csv")
    call vbam_set(sampler, "observations", "fortran-observations.csv")
    call vbam_run_simulator(sampler, constant, status, coarse=constant)
    call check(status == VBAM_OK, "a calibration")
    call vbam_get(sampler, "mean", mean, status)
    call vbam_get(sampler, "mcse_mean", error, status)
    call check(abs(mean(1) - 1) < 4.5_dp * error(1), "its mean")
    call vbam_free(sampler)
  end subroutine

  subroutine test_errors()
    integer :: status
    call vbam_run(sampler, gaussian, status)
    call check(status == VBAM_INVALID, "a sampler that was never made")
    call create_reference()
    call vbam_set(sampler, "chians", 2)
    call vbam_run(sampler, gaussian, status)
    call check(status == VBAM_INVALID, "an unchecked setting")
    call check(index(vbam_last_error(), "chians") > 0, "its message")
    call vbam_free(sampler)
    call create_reference()
    call vbam_run(sampler, failing, status)
    call check(status /= VBAM_OK, "a failure")
    call check(index(vbam_last_error(), "negative pressure") > 0, "its message")
    call vbam_free(sampler)
    call vbam_free(sampler, status)
    call check(status == VBAM_OK, "a second free")
  end subroutine
end module

program fortran_test
  use fortran_tests
  implicit none
  call test_errors()
  call test_ways_in()
  call test_resume()
  call test_tickets()
  call test_calibration()
  call test_arrays_and_results()
end program
