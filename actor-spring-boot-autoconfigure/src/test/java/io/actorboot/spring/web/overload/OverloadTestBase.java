package io.actorboot.spring.web.overload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.SmallHeapJvm;
import io.actorboot.spring.web.overload.OverloadApp.Stack;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;

/** Runs {@link OverloadApp} with a heap of 256 MB. After each test, the node must be as good as new. */
@Tag("long")
abstract class OverloadTestBase {

    static final long MB = 1 << 20;
    static final long UNTHROTTLED = Long.MAX_VALUE;

    static SmallHeapJvm jvm;
    static int port;

    @Parameter
    Stack stack;

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Queue<RawClient> clients = new ConcurrentLinkedQueue<>();

    @BeforeEach
    void startUnlessRunning() throws InterruptedException {
        if (jvm == null || !jvm.process().isAlive()) {
            jvm = SmallHeapJvm.start(OverloadApp.class, "-XX:+ExitOnOutOfMemoryError", stack.name());
            port = Integer.parseInt(jvm.awaitLine("ANSWER"));
        }
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        jvm.close();
    }

    @AfterEach
    void theNodeRecovers() throws Exception {
        boolean recovered = false;
        try {
            http.shutdownNow();
            for (RawClient client : clients) {
                client.close();
            }
            assertThat(jvm.output().lines().filter(line -> line.matches(".*(MemoryError| ERROR ).*")))
                    .isEmpty();
            ask("unblock");
            ask("stop");
            ask("publish 100"); // Tomcat notices that an SSE client has left only when it writes to it
            eventually(() -> assertThat(ask("actor.io.overhead.used")).isLessThan(MB));
            ask("stop");
            eventually(() -> assertThat(ask("actor.io.memory.used")).isZero());
            assertThat(ask("actor.io.memory.limit")).isEqualTo(64 * MB);
            assertThat(upload("/upload", 9_000_000, UNTHROTTLED, false)).isEqualTo(200);
            recovered = true;
        } finally {
            if (!recovered) {
                System.out.println(jvm.output());
                jvm.close();
            }
        }
    }

    /** Gives the application a command, or asks it for a meter. */
    static synchronized long ask(String command) throws IOException, InterruptedException {
        jvm.send(command);
        return Long.parseLong(jvm.awaitLine("ANSWER"));
    }

    static void eventually(ThrowingRunnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(100))
                .atMost(Duration.ofSeconds(60))
                .failFast("the application has ended", () -> !jvm.process().isAlive())
                .untilAsserted(assertion);
    }

    static void assertHealthy() throws IOException {
        try (RawClient client = new RawClient(port, "GET", "/actuator/health")) {
            assertThat(client.status()).isEqualTo(200);
        }
    }

    /** Closes the client after the test. */
    RawClient kept(RawClient client) {
        clients.add(client);
        return client;
    }

    RawClient webSocket(String path) throws IOException {
        RawClient client = kept(RawClient.webSocket(port, path));
        assertThat(client.status()).isEqualTo(101);
        return client;
    }

    List<RawClient> webSockets(int count, String path) throws IOException {
        List<RawClient> opened = new ArrayList<>();
        while (opened.size() < count) {
            opened.add(webSocket(path));
        }
        return opened;
    }

    /** Reads the response only after it has sent the whole body. */
    static int upload(String path, int size, long rate, boolean chunked) throws IOException, InterruptedException {
        String length = chunked ? "Transfer-Encoding: chunked" : "Content-Length: " + size;
        try (RawClient client = new RawClient(port, "POST", path, length, "Connection: close")) {
            client.sendBody(size, rate, chunked);
            int status = client.status();
            client.skipBody();
            return status;
        }
    }

    /** Returns the size of the body, or -1 if the status is 503. */
    static long download(String path) throws IOException {
        try (RawClient client = new RawClient(port, "GET", path)) {
            int status = client.status();
            assertThat(status).isIn(200, 503);
            return status == 200 ? client.skipBody() : -1;
        }
    }

    /** Reads an SSE stream of quotes on another thread, and returns their numbers so far. */
    Queue<Integer> readQuotes(String path) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .build();
        var lines = http.send(request, HttpResponse.BodyHandlers.ofLines()).body();
        Queue<Integer> numbers = new ConcurrentLinkedQueue<>();
        inBackground(1, any -> {
            lines.filter(line -> line.startsWith("data: ") && line.length() > 20_000)
                    .forEach(line -> numbers.add(Integer.valueOf(line.substring(16, line.indexOf(',')))));
            return true;
        });
        return numbers;
    }

    static <T> List<Future<T>> inBackground(int count, Client<T> client) {
        return IntStream.range(0, count)
                .<Future<T>>mapToObj(index -> {
                    FutureTask<T> task = new FutureTask<>(() -> client.run(index));
                    Thread.ofVirtual().start(task);
                    return task;
                })
                .toList();
    }

    /** Waits for the clients, and checks meanwhile that the application's health is reported. */
    static <T> List<T> resultsOf(List<Future<T>> running) throws InterruptedException, ExecutionException {
        eventually(() -> {
            assertHealthy();
            assertThat(running.stream().filter(client -> !client.isDone()).count())
                    .as("clients that have not finished")
                    .isZero();
        });
        List<T> results = new ArrayList<>();
        for (Future<T> client : running) {
            results.add(client.get());
        }
        return results;
    }

    interface Client<T> {
        T run(int index) throws Exception;
    }
}
