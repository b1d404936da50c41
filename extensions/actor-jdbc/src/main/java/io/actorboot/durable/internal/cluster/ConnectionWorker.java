package io.actorboot.durable.internal.cluster;

import io.actorboot.ActorException;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/**
 * A thread with a connection of its own, which runs requests one at a time. It connects again after a failure. The
 * thread is not virtual, because the carriers may all be busy. Safe on any thread.
 */
final class ConnectionWorker {

    private static final String LOCK_TIMEOUT = "55P03";

    private final ConnectionSource source;
    private final Duration connectTimeout;
    private final Duration answerTimeout;
    private final ScheduledThreadPoolExecutor executor;

    /** Only the worker's thread sets it. */
    private volatile @Nullable Connection connection;

    /** An attempt that has taken too long goes on, and may still fill this. Only the worker's thread sets it. */
    private volatile CompletableFuture<Connection> nextConnection = new CompletableFuture<>();

    /** A connection on which the database is silent for {@code answerTimeout} is given up. */
    ConnectionWorker(String name, ConnectionSource source, Duration connectTimeout, Duration answerTimeout) {
        this.connectTimeout = connectTimeout;
        this.source = source;
        this.answerTimeout = answerTimeout;
        this.executor = new ScheduledThreadPoolExecutor(
                1, Thread.ofPlatform().name(name).daemon().factory());
        executor.setRemoveOnCancelPolicy(true);
        executor.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
    }

    /** The future fails with an {@link ActorException} that gives the cause, at the latest after the time-out. */
    <T> CompletableFuture<T> submit(Duration timeout, Request<T> request) {
        CompletableFuture<T> answer = new CompletableFuture<>();
        executor.execute(() -> {
            try {
                if (!answer.isDone()) {
                    answer.complete(run(request));
                }
            } catch (SQLException | RuntimeException | Error e) {
                answer.completeExceptionally(e);
            }
        });
        return answer.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS).exceptionally(failure -> {
            throw new ActorException(describe(failure), failure);
        });
    }

    /** Repeats a task on the worker's thread. The task must not throw. */
    void repeat(Duration period, Runnable task) {
        var unused = executor.scheduleWithFixedDelay(task, period.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Runs a request now. Only the worker's own thread may call it. */
    <T> T run(Request<T> request) throws SQLException {
        try {
            return request.run(connected());
        } catch (SQLException e) {
            if (!isLockTimeout(e)) {
                disconnect();
            }
            throw e;
        } catch (ActorException refusal) {
            throw refusal;
        } catch (RuntimeException | Error e) {
            disconnect(); // an answer may be left unread, and the next request would take it for its own
            throw e;
        } finally {
            if (executor.isShutdown()) {
                disconnect();
            }
        }
    }

    private Connection connected() throws SQLException {
        Connection present = connection;
        if (present == null) {
            present = source.connect(nextConnection, connectTimeout);
            nextConnection = new CompletableFuture<>();
            connection = present;
            present.setNetworkTimeout(Runnable::run, (int) answerTimeout.toMillis());
        }
        return present;
    }

    private void disconnect() {
        ConnectionSource.closeQuietly(connection);
        connection = null;
    }

    static boolean isLockTimeout(Exception failure) {
        return failure instanceof SQLException error && LOCK_TIMEOUT.equals(error.getSQLState());
    }

    static String describe(Throwable failure) {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
        if (root instanceof TimeoutException || root instanceof SocketTimeoutException) {
            return "it did not answer in time";
        }
        String text = String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
        return root == failure || text.contains(String.valueOf(root.getMessage())) ? text : text + " (" + root + ")";
    }

    /** Ends the thread. A request that is running fails. */
    void close() {
        executor.shutdownNow();
        var unused = nextConnection.thenAccept(ConnectionSource::closeQuietly);
        ConnectionSource.closeQuietly(connection);
    }

    interface Request<T> {
        T run(Connection connection) throws SQLException;
    }
}
