package io.actorboot.spring.web;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.CallRejectedException;
import io.actorboot.NoConnectionException;
import io.actorboot.TopicOptions;
import io.actorboot.TopicPublisher;
import io.actorboot.io.BytesReceived;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Positive;
import java.io.IOException;
import java.security.Principal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.http.HttpStatus;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The actors and the controller of {@link WebApp}. */
final class WebActors {

    private WebActors() {}

    static String user() {
        Authentication user = SecurityContextHolder.getContext().getAuthentication();
        return user == null || user.getName().startsWith("anonymous") ? "nobody" : user.getName();
    }

    /** Returns or throws what the argument names. */
    static Object act(String how) throws InterruptedException {
        return switch (how) {
            case "crash" -> throw new IllegalStateException("password=hush");
            case "reject" -> throw new CallRejectedException("only 3 left");
            case "own" -> throw new OwnRejection();
            case "declared" -> throw new ArithmeticException("password=hush");
            case "denied" -> throw new AccessDeniedException("no");
            case "status" -> throw new ResponseStatusException(HttpStatus.GONE);
            case "marked" -> throw new Marked();
            case "cut-off" -> throw new NoConnectionException("a call of the handler's own has failed");
            case "slow" -> new CompletableFuture<>();
            default -> user();
        };
    }

    static class OwnRejection extends CallRejectedException {

        OwnRejection() {
            super("own");
        }
    }

    @ResponseStatus(HttpStatus.PAYMENT_REQUIRED)
    static class Marked extends RuntimeException {}

    static class Unsuppressing extends RuntimeException {
        Unsuppressing() {
            super("password=hush", null, false, false);
        }
    }

    record Line(@NotBlank String sku) {}

    record Basket(List<@Valid Line> lines) {}

    @ActorContract
    interface Account {
        String fill(@Valid Basket basket, @Positive int count);
    }

    @ActorComponent(name = "accounts", instances = Instances.PER_KEY)
    @Validated
    static class Accounts implements Account {

        @OnStart
        void load(ActorContext ctx) {
            switch (ctx.key()) {
                case "unknown" -> throw new CallRejectedException("no such account");
                case "gone" -> throw new Marked();
                case "secret" -> throw new AccessDeniedException("no");
                default -> {}
            }
        }

        @Override
        public String fill(Basket basket, int count) {
            return "filled";
        }
    }

    record Order(String item, int count) {}

    @ActorComponent("desk")
    static class Desk {

        @OnCall(rejectsWith = {ArithmeticException.class, IOException.class, Unsuppressing.class})
        Object handle(HttpCall call) throws InterruptedException, IOException {
            String what = call.variables().getOrDefault("what", "user");
            return switch (what) {
                case "echo" ->
                    List.of(
                            call.method(),
                            call.path(),
                            call.query(),
                            call.headers().get("x-TAG"),
                            call.principal().map(Principal::getName).orElse("nobody"),
                            call.remoteAddress().orElseThrow().getAddress().getHostAddress());
                case "text" -> HttpReply.of(201).withHeader("X-Made", "yes").withBody(call.bodyText());
                case "bytes" -> HttpReply.ok(call.bodyBytes());
                case "json" -> call.body(Order.class);
                case "locale" -> HttpReply.ok(LocaleContextHolder.getLocale().toLanguageTag());
                case "nothing" -> null;
                case "checked" -> throw new IOException("password=hush");
                case "unsuppressed" -> throw new Unsuppressing();
                default -> act(what);
            };
        }
    }

    @ActorComponent(name = "orders", poolSize = 2, mailboxCapacity = 1)
    record Orders(BlockingQueue<Object> journal) implements WebWorker {

        @Override
        public Object get(HttpCall call) {
            return List.of("an order");
        }

        @Override
        public Object post(HttpCall call) throws InterruptedException {
            CountDownLatch release = new CountDownLatch(1);
            journal.add(release);
            release.await();
            return HttpReply.of(202);
        }
    }

    @ActorComponent(name = "room", instances = Instances.PER_KEY)
    record Room(BlockingQueue<Object> journal) {

        @OnMessage
        void connected(Connected connected, ActorContext ctx) throws InterruptedException {
            act(ctx.key());
            journal.add(connected);
            connected.connection().send("welcome to " + ctx.key() + ", " + user());
        }

        @OnMessage
        void text(TextReceived received) throws InterruptedException {
            if (received.text().equals("hold")) {
                CountDownLatch release = new CountDownLatch(1);
                journal.add(release);
                release.await();
            } else if (received.text().equals("note")) {
                journal.add("note");
            } else if (!received.text().startsWith("quiet")) {
                received.connection().send(received.text().equals("who") ? user() : received.text());
            }
        }

        @OnMessage
        void bytes(BytesReceived received) {
            received.connection().send(received.bytes());
        }

        @OnMessage
        void disconnected(Disconnected disconnected) {
            journal.add(disconnected);
        }
    }

    @ActorComponent("ticker")
    static class Ticker {

        private TopicPublisher prices;

        @OnStart
        void register(ActorContext ctx) {
            prices = ctx.registerTopic("prices-eu", TopicOptions.defaults().withBuffer(10));
        }

        @OnCall
        void publish(String price) {
            prices.publish(price);
        }
    }

    @ActorContract
    interface Teller {
        Mono<Object> later(String how);

        Object now(String how) throws InterruptedException;
    }

    @ActorComponent("teller")
    static class TellerActor implements Teller {

        @Override
        @OnCall(rejectsWith = ArithmeticException.class)
        public Mono<Object> later(String how) {
            if (how.equals("declared-later")) {
                return Mono.error(new ArithmeticException("password=hush"));
            }
            try {
                Object result = act(how);
                return result instanceof CompletableFuture<?> ? Mono.never() : Mono.just(result);
            } catch (InterruptedException e) {
                return Mono.error(e);
            }
        }

        @Override
        public Object now(String how) throws InterruptedException {
            return act(how);
        }
    }

    @RestController
    record Counter(ActorNode node) {

        @GetMapping("/accounts/{key}")
        Mono<String> account(@PathVariable String key) {
            Account account = node.ref("accounts").forKey(key).as(Account.class);
            return Mono.fromCallable(() -> account.fill(new Basket(List.of(new Line("a"), new Line(" "))), 0))
                    .subscribeOn(Schedulers.boundedElastic());
        }

        @GetMapping("/mono/{how}")
        Mono<String> mono(@PathVariable String how) {
            String name = how.equals("missing") ? "nobody" : "teller";
            return node.ref(name)
                    .withTimeout(Duration.ofSeconds(how.equals("slow") ? 1 : 30))
                    .as(Teller.class)
                    .later(how)
                    .map(String::valueOf);
        }
    }
}
