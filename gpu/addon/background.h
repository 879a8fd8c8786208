// Runs each piece of work on a thread of its own, and settles a promise with the outcome.
// Node's pool has four threads, which a few waiting launches would take from files and DNS.
#pragma once
#include <exception>
#include <functional>
#include <memory>
#include <set>
#include <thread>

#include "host.h"
#include "values.h"

namespace ulam {

// Runs on the JavaScript thread, after the work.
using Answer = std::function<napi_value(const Values&)>;
using Work = std::function<Answer()>;

// For the JavaScript thread only. Node keeps an environment, and so this, until every task has ended.
class Background {
 public:
  // `kept`, if given, is safe from the garbage collector until the work is over.
  napi_value start(napi_env env, Work work, napi_value kept = nullptr) {
    if (isStopped_) throw std::runtime_error("CUDA cannot start work while the process exits.");
    auto owner = std::make_unique<Task>(*this);
    napi_value promise;
    CALL_NODE(napi_create_promise, env, &owner->deferred, &promise);
    // The event loop stays alive for as long as this channel is open.
    CALL_NODE(napi_create_threadsafe_function, env, nullptr, nullptr, Values(env).text("ulam.cuda"), 0, 1,
              owner.get(), dispose, owner.get(), settle, &owner->channel);
    Task* task = owner.release();
    try {
      tasks_.insert(task);
      if (kept) CALL_NODE(napi_create_reference, env, kept, 1, &task->kept);
      task->thread = std::thread(perform, task, std::move(work));
    } catch (const std::exception&) {
      task->failure = std::current_exception();
      report(task);
    }
    return promise;
  }

  // Blocks until no thread is left, and starts no more.
  void stop() {
    isStopped_ = true;
    for (Task* task : tasks_) task->join();
  }

 private:
  struct Task {
    explicit Task(Background& parent) : background(parent) {}

    void join() {
      if (thread.joinable()) thread.join();
    }

    Background& background;
    napi_deferred deferred = nullptr;
    napi_threadsafe_function channel = nullptr;
    napi_ref kept = nullptr;
    std::thread thread;
    Answer answer;
    std::exception_ptr failure;
  };

  static void perform(Task* task, Work work) {
    try {
      task->answer = work();
    } catch (const std::exception&) {
      task->failure = std::current_exception();
    }
    // It may hold the last share of a module, which must be gone when the promise settles.
    work = nullptr;
    report(task);
  }

  static void report(Task* task) {
    const napi_threadsafe_function channel = task->channel;
    // A channel that is closing, because its worker was terminated, has already released this thread.
    if (NODE_FUNCTION(napi_call_threadsafe_function)(channel, nullptr, napi_tsfn_nonblocking) == napi_ok) {
      NODE_FUNCTION(napi_release_threadsafe_function)(channel, napi_tsfn_release);
    }
  }

  static void settle(napi_env env, napi_value, void* context, void*) {
    // Without an environment, Node is only emptying its queue, and the task may be gone.
    if (!env) return;
    Task* task = static_cast<Task*>(context);
    const Values values(env);
    napi_value result = nullptr;
    try {
      if (!task->failure) result = task->answer(values);
    } catch (const std::exception&) {
      task->failure = std::current_exception();
    }
    try {
      if (task->failure) CALL_NODE(napi_reject_deferred, env, task->deferred, values.error(task->failure));
      else CALL_NODE(napi_resolve_deferred, env, task->deferred, result);
    } catch (const std::exception&) {
      // Node refuses these calls only once JavaScript has stopped, so nothing waits for the promise.
    }
  }

  // When a worker is terminated, the wait keeps the channel and the output alive for the thread.
  static void dispose(napi_env env, void* data, void*) {
    const std::unique_ptr<Task> task(static_cast<Task*>(data));
    task->join();
    task->background.tasks_.erase(task.get());
    if (task->kept) NODE_FUNCTION(napi_delete_reference)(env, task->kept);
  }

  std::set<Task*> tasks_;
  bool isStopped_ = false;
};

}  // namespace ulam
