!> vbam for Fortran 2008: gradient-free MCMC for expensive densities. The manual is docs/fortran.md.
!>
!> No procedure stops the program. The setters' status is optional, because a setting that fails
!> also makes the run fail, with the same message.
module vbam
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: int32, int64
  use vbam_c
  implicit none
  private
  public :: vbam_create, vbam_resume, vbam_free, vbam_set, vbam_set_names, vbam_set_mpi
  public :: vbam_run, vbam_run_batch, vbam_ask, vbam_tell, vbam_fail, vbam_stop
  public :: vbam_run_device, vbam_device_density, vbam_run_simulator, vbam_simulator
  public :: vbam_get, vbam_last_error, vbam_density, vbam_batch_density

  integer(c_int), parameter, public :: VBAM_OK = 0, VBAM_FAILED = 1, VBAM_INVALID = 2, &
                                       VBAM_NOT_CONVERGED = 3, VBAM_INTERRUPTED = 4, VBAM_NO_JVM = 5

  integer(c_int), parameter, public :: VBAM_WAIT = -1, VBAM_OVER = -2
  public :: vbam_take, vbam_give, vbam_derive, vbam_run_external

  !> Interoperable, so that vbam_set_mpi can be C and this library need not link MPI.
  type, bind(c), public :: vbam_sampler
    private
    type(c_ptr) :: handle = c_null_ptr
    integer(c_int) :: dimension = 0
  end type

  abstract interface
    !> The log density at x up to a constant, or minus infinity outside the support.
    function vbam_density(x) result(value)
      import :: c_double
      real(c_double), intent(in) :: x(:)
      real(c_double) :: value
    end function

    !> Sets values(k) to the log density at points(:, k).
    subroutine vbam_batch_density(points, values)
      import :: c_double
      real(c_double), intent(in) :: points(:, :)
      real(c_double), intent(out) :: values(:)
    end subroutine

    !> Sets a prediction for each row of the observations, and then any derived quantities.
    subroutine vbam_simulator(x, outputs)
      import :: c_double
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: outputs(:)
    end subroutine

    !> Queues work on the stream that sets values(count) from points(dimension, count), on the GPU.
    subroutine vbam_device_density(points, count, dimension, values, stream)
      import :: c_int, c_ptr
      type(c_ptr), intent(in) :: points, values, stream
      integer(c_int), intent(in) :: count, dimension
    end subroutine
  end interface

  interface vbam_set_mpi
    !> Collective. Link vbam_mpi. With mpi_f08, pass communicator%mpi_val.
    subroutine vbam_set_mpi(sampler, communicator, status) &
        bind(c, name="vbam_internal_set_mpi_fortran")
      import :: vbam_sampler, c_int
      type(vbam_sampler), intent(in) :: sampler
      integer(c_int), value :: communicator
      integer(c_int), intent(out) :: status
    end subroutine

    subroutine set_mpi_4_8(sampler, communicator, status) &
        bind(c, name="vbam_internal_set_mpi_fortran_4_8")
      import
      type(vbam_sampler), intent(in) :: sampler
      integer(c_int), value :: communicator
      integer(c_int64_t), intent(out) :: status
    end subroutine

    subroutine set_mpi_8_8(sampler, communicator, status) &
        bind(c, name="vbam_internal_set_mpi_fortran_8_8")
      import
      type(vbam_sampler), intent(in) :: sampler
      integer(c_int64_t), value :: communicator
      integer(c_int64_t), intent(out) :: status
    end subroutine
  end interface

  !> Sets an option of the command line, named without its dashes.
  interface vbam_set
    module procedure set_text, set_logical, set_int32, set_int64, set_real, set_vector, set_matrix
    module procedure set_long_logical, set_text_8, set_long_logical_8, set_int32_8, set_int64_8
    module procedure set_real_8, set_vector_8, set_matrix_8
  end interface

  !> Fetches a result into a scalar, or into an array or text that it allocates.
  interface vbam_get
    module procedure get_scalar, get_rank1, get_rank2, get_rank3, get_text
    module procedure get_scalar_8, get_rank1_8, get_rank2_8, get_rank3_8, get_text_8
  end interface

  interface vbam_create
    module procedure vbam_create, vbam_create_8
  end interface

  interface vbam_resume
    module procedure vbam_resume, vbam_resume_8
  end interface

  interface vbam_free
    module procedure vbam_free, vbam_free_8
  end interface

  interface vbam_set_names
    module procedure vbam_set_names, vbam_set_names_8
  end interface

  interface vbam_run
    module procedure vbam_run, vbam_run_8
  end interface

  interface vbam_run_batch
    module procedure vbam_run_batch, vbam_run_batch_8
  end interface

  interface vbam_run_simulator
    module procedure vbam_run_simulator, vbam_run_simulator_8
  end interface

  interface vbam_run_device
    module procedure vbam_run_device, vbam_run_device_8
  end interface

  interface vbam_ask
    module procedure vbam_ask, vbam_ask_8
  end interface

  interface vbam_tell
    module procedure vbam_tell, vbam_tell_8
  end interface

  interface vbam_fail
    module procedure vbam_fail, vbam_fail_8
  end interface

  interface vbam_stop
    module procedure vbam_stop, vbam_stop_8
  end interface

  !> The context of a callback.
  type :: densities
    procedure(vbam_density), pointer, nopass :: point => null()
    procedure(vbam_batch_density), pointer, nopass :: batch => null()
    procedure(vbam_device_density), pointer, nopass :: device => null()
    procedure(vbam_simulator), pointer, nopass :: simulator => null()
  end type

contains

  ! Included, because users compile this file by name, and released programs link the procedures
  ! under this module's name.
  include "vbam_interop.inc"
  include "vbam_lifecycle.inc"
  include "vbam_options.inc"
  include "vbam_callbacks.inc"
  include "vbam_ask_tell.inc"
  include "vbam_run.inc"
  include "vbam_results.inc"
  include "vbam_int64.inc"
end module
