package io.actorboot.integration.nodes;

import io.actorboot.ActorContext;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnStart;
import io.actorboot.test.SimulatedNode;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.validation.annotation.Validated;
import org.springframework.web.ErrorResponseException;
import org.springframework.web.server.ResponseStatusException;

@Validated
@ActorComponent(name = "desk", instances = Instances.PER_KEY)
class DeskActor implements Desk {
    static final ThreadLocal<String> TENANT = new ThreadLocal<>();

    @Autowired
    SimulatedNode simulation;

    private ActorContext context;

    @OnStart
    void start(ActorContext started) {
        context = started;
        if (key().equals("missing")) {
            throw new ResponseStatusException(HttpStatus.NOT_FOUND, "there is no such desk");
        }
    }

    @Override
    public String node() {
        return context.node().name();
    }

    @Override
    public String key() {
        return context.key();
    }

    @Override
    public Object echo(Object value) {
        return value;
    }

    @Override
    public Price reprice(Price price, Coupon coupon) {
        return new Price(
                price.getCents() * (100 - coupon.percent) / 100,
                List.of(price.getTags().getFirst(), coupon.code));
    }

    @Override
    public Future<String> later(String text) {
        return CompletableFuture.completedFuture(text);
    }

    @Override
    @OnCall(rejectsWith = NoFunds.class)
    public void withdraw(long cents) throws NoFunds {
        throw new NoFunds(cents);
    }

    @Override
    public void book(Booking booking) {}

    @Override
    @OnCall(rejectsWith = DataAccessException.class)
    public void fail(Failure failure) {
        throw exceptionFor(failure);
    }

    static RuntimeException exceptionFor(Failure failure) {
        return switch (failure) {
            case CONFLICT -> new AlreadyBooked("room 7");
            case CODED -> new Coded("E7", "closed");
            case STATUS -> new ResponseStatusException(HttpStatus.GONE, "sold");
            case PROBLEM -> {
                ProblemDetail problem = ProblemDetail.forStatusAndDetail(HttpStatus.PAYMENT_REQUIRED, "pay first");
                problem.setProperty("due", 12);
                yield new ErrorResponseException(HttpStatus.PAYMENT_REQUIRED, problem, null);
            }
            case DENIED -> new AccessDeniedException("not yours");
            case DUPLICATE -> new DuplicateKeyException("it exists");
            case EMPTY_RESULT -> new EmptyResultDataAccessException(1);
            case STALE -> new OptimisticLockingFailureException("it has changed");
            case CRASH -> new IllegalStateException("planned");
        };
    }

    @Override
    @PreAuthorize("hasRole('ADMIN')")
    public List<String> audit() {
        Authentication user = SecurityContextHolder.getContext().getAuthentication();
        return List.of(user.getName(), user.getAuthorities().toString(), String.valueOf(user.getCredentials()));
    }

    @Override
    @PreAuthorize("isFullyAuthenticated()")
    public String approve() {
        return "approved";
    }

    @Override
    public void reserve(LocalDate day, List<String> guests) {}

    @Override
    public String locale() {
        return LocaleContextHolder.getLocale().toLanguageTag();
    }

    @Override
    public String tenant() {
        return TENANT.get();
    }

    @Override
    public void work(Duration time) {
        simulation.advanceTime(time);
    }
}
