package io.actorboot.soak;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Sellers, bidders over HTTP and WebSocket, and watchers over SSE, who come and go. It notes what they were told. */
final class Crowd implements AutoCloseable {

    private static final int AUCTIONS = 20;

    /** Each bid that anybody was told of, in an answer or an event. */
    final Set<Told> told = ConcurrentHashMap.newKeySet();

    final Map<String, LongAdder> counts = new ConcurrentSkipListMap<>();
    final List<String> wrongs = new CopyOnWriteArrayList<>();

    private final House house;
    private final AtomicLongArray open = new AtomicLongArray(AUCTIONS);
    private final AtomicLong amounts = new AtomicLong();
    private final ExecutorService people = Executors.newVirtualThreadPerTaskExecutor();
    private volatile boolean done;

    Crowd(House house) throws Exception {
        this.house = house;
        for (int i = 0; i < AUCTIONS; i++) {
            sell(i);
        }
        AtomicInteger next = new AtomicInteger();
        add(1, Duration.ofSeconds(1), () -> sell(next.getAndIncrement() % AUCTIONS));
        add(16, Duration.ofMillis(50), this::bid);
        add(20, Duration.ofMillis(200), this::bidOnASocket);
        add(60, Duration.ofMillis(200), this::watch);
    }

    private void add(int number, Duration pause, Callable<String> visit) {
        for (int i = 0; i < number; i++) {
            people.submit(() -> {
                while (!done) {
                    count(outcomeOf(visit));
                    Thread.sleep(pause);
                }
                return null;
            });
        }
    }

    private String outcomeOf(Callable<String> visit) {
        try {
            return visit.call();
        } catch (HttpTimeoutException e) {
            wrongs.add("a request had no answer");
            return "no answer";
        } catch (IOException | UncheckedIOException | ExecutionException e) {
            return "connection failed";
        } catch (Exception e) {
            wrongs.add(e.toString());
            return "unexpected";
        }
    }

    private void count(String what) {
        counts.computeIfAbsent(what, key -> new LongAdder()).increment();
    }

    long countOf(String what) {
        return counts.getOrDefault(what, new LongAdder()).sum();
    }

    long anyAuction() {
        return open.get(ThreadLocalRandom.current().nextInt(AUCTIONS));
    }

    private String sell(int place) throws Exception {
        HttpResponse<String> answer =
                house.post("/api/auctions", "{\"title\": \"Vase\", \"startingPrice\": 0, \"durationSeconds\": 20}");
        if (answer.statusCode() == 201) {
            open.set(place, House.json(answer.body()).get("id").asLong());
        }
        return "auction " + answer.statusCode();
    }

    private String nextBid() {
        long amount = amounts.incrementAndGet();
        return "{\"bidder\": \"bidder " + amount + "\", \"amount\": " + amount + "}";
    }

    private String bid() throws Exception {
        HttpResponse<String> answer = house.post("/api/auctions/" + anyAuction() + "/bids", nextBid());
        if (answer.statusCode() == 200) {
            note(House.json(answer.body()));
        }
        return "bid " + answer.statusCode();
    }

    private void note(JsonNode auction) {
        if (auction.path("bids").asInt(0) > 0) {
            told.add(new Told(
                    auction.get("id").asLong(),
                    auction.get("bids").asInt(),
                    auction.get("price").asLong()));
        }
    }

    private static long stayMillis() {
        return ThreadLocalRandom.current().nextLong(1_000, 10_000);
    }

    private String watch() throws Exception {
        HttpResponse<Stream<String>> answer = house.client.send(
                house.request("/api/auctions/" + anyAuction() + "/events").build(),
                HttpResponse.BodyHandlers.ofLines());
        try (Stream<String> lines = answer.body()) {
            CompletableFuture.delayedExecutor(stayMillis(), TimeUnit.MILLISECONDS)
                    .execute(lines::close);
            lines.filter(line -> line.startsWith("data:")).forEach(line -> {
                note(House.json(line.substring(5)));
                count("sse event");
            });
        } catch (UncheckedIOException closed) {
            return "sse left";
        }
        return "sse " + answer.statusCode();
    }

    /** Half of them leave without a goodbye. */
    private String bidOnASocket() throws Exception {
        WebSocket socket = house.client
                .newWebSocketBuilder()
                .buildAsync(house.uri("ws", "/ws/auctions/" + anyAuction()), new Updates())
                .get(90, TimeUnit.SECONDS);
        try {
            for (long left = stayMillis(); left > 0; left -= 250) {
                socket.sendText(nextBid(), true).get();
                Thread.sleep(250);
            }
            if (ThreadLocalRandom.current().nextBoolean()) {
                socket.sendClose(WebSocket.NORMAL_CLOSURE, "").get();
            }
            return "websocket left";
        } finally {
            socket.abort();
        }
    }

    @Override
    public void close() {
        done = true;
        people.close();
    }

    record Told(long auctionId, int number, long amount) {}

    private final class Updates implements WebSocket.Listener {

        private final StringBuilder text = new StringBuilder();

        @Override
        public CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
            text.append(part);
            if (last) {
                note(House.json(text.toString()));
                count("websocket update");
                text.setLength(0);
            }
            socket.request(1);
            return null;
        }
    }
}
