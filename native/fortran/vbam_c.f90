!> The functions of vbam.h, as they are. Programs use the module vbam instead.
module vbam_c
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    integer(c_int) function c_create(dimension, sampler) bind(c, name="vbam_create")
      import
      integer(c_int), value :: dimension
      type(c_ptr), intent(out) :: sampler
    end function

    integer(c_int) function c_resume(dimension, folder, sampler) bind(c, name="vbam_resume")
      import
      integer(c_int), value :: dimension
      character(kind=c_char), intent(in) :: folder(*)
      type(c_ptr), intent(out) :: sampler
    end function

    integer(c_int) function c_free(sampler) bind(c, name="vbam_free")
      import
      type(c_ptr), value :: sampler
    end function

    integer(c_int) function c_set(sampler, option, text) bind(c, name="vbam_set")
      import
      type(c_ptr), value :: sampler
      character(kind=c_char), intent(in) :: option(*), text(*)
    end function

    integer(c_int) function c_set_vector(sampler, option, values, count) &
        bind(c, name="vbam_set_vector")
      import
      type(c_ptr), value :: sampler
      character(kind=c_char), intent(in) :: option(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: count
    end function

    integer(c_int) function c_set_matrix(sampler, option, values, rows, columns) &
        bind(c, name="vbam_set_matrix")
      import
      type(c_ptr), value :: sampler
      character(kind=c_char), intent(in) :: option(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: rows, columns
    end function

    integer(c_int) function c_set_names(sampler, names, count) bind(c, name="vbam_set_names")
      import
      type(c_ptr), value :: sampler
      type(c_ptr), intent(in) :: names(*)
      integer(c_int), value :: count
    end function

    integer(c_int) function c_run(sampler, density, context) bind(c, name="vbam_run")
      import
      type(c_ptr), value :: sampler, context
      type(c_funptr), value :: density
    end function

    integer(c_int) function c_run_simulator(sampler, simulator, context) &
        bind(c, name="vbam_run_simulator")
      import
      type(c_ptr), value :: sampler, context
      type(c_funptr), value :: simulator
    end function

    integer(c_int) function c_set_coarse(sampler, coarse, context) bind(c, name="vbam_set_coarse")
      import
      type(c_ptr), value :: sampler, context
      type(c_funptr), value :: coarse
    end function

    integer(c_int) function c_run_batch(sampler, density, context) bind(c, name="vbam_run_batch")
      import
      type(c_ptr), value :: sampler, context
      type(c_funptr), value :: density
    end function

    integer(c_int) function c_run_device(sampler, density, context) bind(c, name="vbam_run_device")
      import
      type(c_ptr), value :: sampler, context
      type(c_funptr), value :: density
    end function

    integer(c_int) function c_ask(sampler, points, capacity, count) bind(c, name="vbam_ask")
      import
      type(c_ptr), value :: sampler
      real(c_double), intent(inout) :: points(*)
      integer(c_int), value :: capacity
      integer(c_int), intent(out) :: count
    end function

    integer(c_int) function c_tell(sampler, values, count) bind(c, name="vbam_tell")
      import
      type(c_ptr), value :: sampler
      real(c_double), intent(in) :: values(*)
      integer(c_int), value :: count
    end function

    integer(c_int) function c_take(sampler, point, ticket) bind(c, name="vbam_take")
      import
      type(c_ptr), value :: sampler
      real(c_double), intent(inout) :: point(*)
      integer(c_int), intent(out) :: ticket
    end function

    integer(c_int) function c_give(sampler, ticket, density) bind(c, name="vbam_give")
      import
      type(c_ptr), value :: sampler
      integer(c_int), value :: ticket
      real(c_double), value :: density
    end function

    integer(c_int) function c_derive(sampler, index, values, count) bind(c, name="vbam_derive")
      import
      type(c_ptr), value :: sampler
      integer(c_int), value :: index, count
      real(c_double), intent(in) :: values(*)
    end function

    integer(c_int) function c_run_external(sampler) bind(c, name="vbam_run_external")
      import
      type(c_ptr), value :: sampler
    end function

    integer(c_int) function c_fail(sampler, message) bind(c, name="vbam_fail")
      import
      type(c_ptr), value :: sampler
      character(kind=c_char), intent(in) :: message(*)
    end function

    integer(c_int) function c_stop(sampler) bind(c, name="vbam_stop")
      import
      type(c_ptr), value :: sampler
    end function

    integer(c_int) function c_get_shape(sampler, name, extents) bind(c, name="vbam_get_shape")
      import
      type(c_ptr), value :: sampler
      character(kind=c_char), intent(in) :: name(*)
      integer(c_size_t), intent(inout) :: extents(3)
    end function

    integer(c_int) function c_get(sampler, name, values, capacity) bind(c, name="vbam_get")
      import
      type(c_ptr), value :: sampler
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: capacity
    end function

    integer(c_int) function c_get_text(sampler, name, text, capacity, length) &
        bind(c, name="vbam_get_text")
      import
      type(c_ptr), value :: sampler, text
      character(kind=c_char), intent(in) :: name(*)
      integer(c_size_t), value :: capacity
      integer(c_size_t), intent(inout) :: length
    end function

    type(c_ptr) function c_last_error() bind(c, name="vbam_last_error")
      import
    end function

    integer(c_int) function c_refuse(message) bind(c, name="vbam_internal_refuse")
      import
      character(kind=c_char), intent(in) :: message(*)
    end function

    integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface
end module
