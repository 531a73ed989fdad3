/* What a host can count on when a JVM moves into its process. */
#include <dirent.h>
#include <limits.h>
#include <locale.h>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "gaussian.h"

static void run_briefly(void) {
  vbam_sampler *sampler =
      SAMPLER(10, "quiet=true", "seed=1", "threads=2", "warmup=100", "steps=200");
  OK(vbam_run(sampler, gaussian, NULL));
  free(fetch(sampler, "draws", NULL));
  free(fetch(sampler, "rhat", NULL));
  OK(vbam_free(sampler));
}

static void a_missing_jvm_is_an_error(void) {
  vbam_sampler *sampler;
  setenv("VBAM_JAVA_HOME", "/no/such/jdk", 1);
  FAILS(vbam_create(2, &sampler), VBAM_NO_JVM, "/no/such/jdk");
  CHECK(sampler == NULL);
  unsetenv("VBAM_JAVA_HOME");
  run_briefly();
}

static void finds_a_jvm_without_help(void) {
  setenv("JAVA_HOME", "/no/such/jdk", 1);
  setenv("PATH", "/no/such/folder", 1);
  run_briefly();
}

static void check_cannot_start(const char *options) {
  vbam_sampler *sampler;
  setenv("VBAM_JAVA_OPTS", options, 1);
  FAILS(vbam_create(2, &sampler), VBAM_NO_JVM, "did not start");
  FAILS(vbam_create(2, &sampler), VBAM_NO_JVM, "did not start");
}

static void a_bad_jvm_option_is_an_error(void) { check_cannot_start("-XX:+NoSuchOption"); }

/* On this one, a JVM ends the process itself. */
static void a_jvm_that_gives_up_is_an_error(void) { check_cannot_start("-Xms1k -Xmx1k"); }

static void lack_of_java_memory_is_an_error(void) {
  setenv("VBAM_JAVA_OPTS", "-Xmx64m", 1);
  vbam_sampler *sampler =
      SAMPLER(50, "quiet=true", "method=ram", "warmup=0", "thin=1", "target-ess=1e9");
  FAILS(vbam_run(sampler, gaussian, NULL), VBAM_FAILED, "memory");
  OK(vbam_free(sampler));
  run_briefly();
}

static void the_hosts_memory_does_not_count_against_java(void) {
  enum { BYTES = 200 << 20, PAGE = 4096 };
  setenv("VBAM_JAVA_OPTS", "-Xms16m -Xmx16m", 1);
  volatile char *field = malloc(BYTES);
  CHECK(field != NULL);
  for (int i = 0; field != NULL && i < BYTES; i += PAGE) {
    field[i] = 1;
  }
  run_briefly();
  free((void *)field);
}

static void works_under_a_limit_on_address_space(void) {
  const struct rlimit limit = {3000UL << 20, 3000UL << 20};
  CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
  run_briefly();
}

static double exiting(const double *x, int d, void *context) {
  (void)x, (void)d, (void)context;
  exit(7);
}

static void an_exit_in_the_density_names_the_point(void) {
  int ends[2], status;
  char said[512] = "";
  CHECK(pipe(ends) == 0);
  if (fork() == 0) {
    dup2(ends[1], STDERR_FILENO);
    vbam_run(SAMPLER(2, "quiet=true", "initial=1.5,-2"), exiting, NULL);
    _exit(0);
  }
  CHECK(wait(&status) > 0 && WEXITSTATUS(status) == 7);
  close(ends[1]);
  CHECK(read(ends[0], said, sizeof said - 1) > 0 && strstr(said, "process at (1.5, -2)"));
}

static vbam_sampler *running;
static volatile sig_atomic_t heard;

static void stop_running(int number) {
  heard = number;
  vbam_stop(running);
}

static double signalling(const double *x, int d, void *number) {
  if (heard == 0) {
    kill(getpid(), *(const int *)number);
  }
  return gaussian(x, d, NULL);
}

static void the_host_keeps_its_signals(void) {
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2};
  for (int i = 0; i < COUNT(numbers); i++) {
    signal(numbers[i], stop_running);
  }
  for (int i = 0; i < COUNT(numbers); i++) {
    heard = 0;
    running = SAMPLER(2, "quiet=true", "steps=100000000");
    CHECK(vbam_run(running, signalling, (void *)&numbers[i]) == VBAM_INTERRUPTED);
    CHECK(heard == numbers[i]);
    OK(vbam_free(running));
  }
}

static sigjmp_buf recovery;
static volatile sig_atomic_t expecting_fault;

/* Like UCX's, it takes any fault that it does not expect for a crash. */
static void on_fault(int number) {
  if (!expecting_fault) {
    _exit(number);
  }
  siglongjmp(recovery, 1);
}

static void check_beside_fault_handler(vbam_sampler *sampler) {
  OK(vbam_run(sampler, gaussian, NULL));
  check_reference_draws(sampler);
  struct sigaction first;
  sigaction(SIGSEGV, NULL, &first);
  CHECK(first.sa_handler != on_fault);
  if (sigsetjmp(recovery, 1) == 0) {
    expecting_fault = 1;
    raise(SIGSEGV);
    CHECK(!"The host's handler was not called.");
  }
}

/* Compiled Java code meets a safepoint by a fault, and this asks for one every millisecond. */
static void provoke_faults_in_java(void) {
  setenv("VBAM_JAVA_OPTS",
         "-XX:+UnlockDiagnosticVMOptions -XX:+SafepointALot -XX:GuaranteedSafepointInterval=1", 1);
}

static void works_beside_an_earlier_fault_handler(void) {
  provoke_faults_in_java();
  signal(SIGSEGV, on_fault);
  check_beside_fault_handler(reference_sampler());
}

static void works_beside_a_later_fault_handler(void) {
  provoke_faults_in_java();
  vbam_sampler *sampler = reference_sampler();
  signal(SIGSEGV, on_fault);
  check_beside_fault_handler(sampler);
}

static int wait_for(pid_t child) {
  int status = 0;
  CHECK(child > 0 && waitpid(child, &status, 0) == child);
  return status;
}

static double crashing(const double *x, int d, void *null) {
  return x[d - 1] + *(volatile double *)null;
}

/* The JVM would claim it, with a report of its own and SIGABRT. */
static void a_crash_in_the_density_is_an_ordinary_crash(void) {
  pid_t child = fork();
  if (child == 0) {
    _exit(vbam_run(SAMPLER(2, "quiet=true"), crashing, NULL));
  }
  int status = wait_for(child);
  CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGSEGV);
}

static void a_fork_gets_an_error(void) {
  vbam_sampler *sampler = SAMPLER(2, "quiet=true");
  pid_t child = fork();
  if (child == 0) {
    FAILS(vbam_run(sampler, gaussian, NULL), VBAM_NO_JVM, "forked");
    FAILS(vbam_create(2, &sampler), VBAM_NO_JVM, "forked");
    _exit(0);
  }
  CHECK(wait_for(child) == 0);
  OK(vbam_free(sampler));
}

static void the_host_keeps_its_locale(void) {
  setenv("LC_ALL", "C.UTF-8", 1);
  run_briefly();
  CHECK(strcmp(setlocale(LC_ALL, NULL), "C") == 0);
}

static void works_on_one_core(void) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  CHECK(sched_setaffinity(0, sizeof one, &one) == 0);
  vbam_sampler *sampler = reference_sampler();
  OK(vbam_run(sampler, gaussian, NULL));
  check_reference_draws(sampler);
}

static int entries(const char *path) {
  DIR *folder = opendir(path);
  int count = 0;
  while (folder != NULL && readdir(folder) != NULL) {
    count++;
  }
  CHECK(folder != NULL && closedir(folder) == 0);
  return count;
}

static long resident_bytes(void) {
  FILE *file = fopen("/proc/self/statm", "r");
  long pages = 0;
  CHECK(file != NULL && fscanf(file, "%*d %ld", &pages) == 1);
  fclose(file);
  return pages * sysconf(_SC_PAGESIZE);
}

/* A sampler's draws take 70 kB, so keeping them would overflow this heap. Leaks outside it show in
 * the resident set. That also grows while the JVM compiles, but a leak grows it in every round. */
static void two_hundred_samplers_leave_nothing_behind(void) {
  enum { ROUNDS = 10, BYTES_ALLOWED = 200 * 1024 };
  setenv("VBAM_JAVA_OPTS", "-Xms16m -Xmx16m -XX:+AlwaysPreTouch -XX:TieredStopAtLevel=1", 1);
  run_briefly();
  int threads = entries("/proc/self/task"), files = entries("/proc/self/fd");
  long growth = LONG_MAX;
  for (int round = 0; round < ROUNDS && growth > BYTES_ALLOWED; round++) {
    long before = resident_bytes();
    for (int i = 0; i < 200; i++) {
      run_briefly();
    }
    growth = resident_bytes() - before;
    printf("200 samplers added %ld kB.\n", growth / 1024);
  }
  CHECK(growth <= BYTES_ALLOWED);
  CHECK(entries("/proc/self/task") <= threads + 2); /* The last run's may still be ending. */
  CHECK(entries("/proc/self/fd") <= files + 1);     /* The JVM reads its cgroup now and then. */
}

int main(int argc, char **argv) {
  static const struct test tests[] = {
      TEST(a_missing_jvm_is_an_error),
      TEST(finds_a_jvm_without_help),
      TEST(a_bad_jvm_option_is_an_error),
      TEST(a_jvm_that_gives_up_is_an_error),
      TEST(lack_of_java_memory_is_an_error),
      TEST(the_hosts_memory_does_not_count_against_java),
      TEST(works_under_a_limit_on_address_space),
      TEST(an_exit_in_the_density_names_the_point),
      TEST(the_host_keeps_its_signals),
      TEST(works_beside_an_earlier_fault_handler),
      TEST(works_beside_a_later_fault_handler),
      TEST(a_crash_in_the_density_is_an_ordinary_crash),
      TEST(a_fork_gets_an_error),
      TEST(the_host_keeps_its_locale),
      TEST(works_on_one_core),
      TEST(two_hundred_samplers_leave_nothing_behind),
  };
  return run_test(tests, COUNT(tests), argv[argc > 0]);
}
