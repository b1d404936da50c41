package io.actorboot.integration.nodes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.ActorCrashedException;
import io.actorboot.CallTimeoutException;
import io.actorboot.SpawnException;
import io.actorboot.durable.DurableTestKit;
import io.actorboot.spring.KeyedActors;
import io.actorboot.test.SimulatedNode;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ConstraintViolationException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.data.domain.Slice;
import org.springframework.http.HttpStatus;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.authentication.RememberMeAuthenticationToken;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.MultiValueMap;
import org.springframework.web.ErrorResponse;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Each test expects the same result on one node and across two. */
abstract class SameResultSuite {
    @Autowired
    SimulatedNode node;

    @Autowired
    KeyedActors<Desk> desks;

    @Autowired
    KeyedActors<Researcher> assistants;

    Desk desk;

    @BeforeEach
    void chooseDesk() {
        desk = desks.get("front");
    }

    @AfterEach
    void clearThread() {
        SecurityContextHolder.clearContext();
        LocaleContextHolder.resetLocaleContext();
        DeskActor.TENANT.remove();
    }

    static void signIn(String name, String... authorities) {
        SecurityContextHolder.getContext()
                .setAuthentication(new TestingAuthenticationToken(name, "a password", authorities));
    }

    @Test
    void generatedValuesArriveEqualAndBehaveAlike() {
        for (int seed = 0; seed < 3_000; seed++) {
            Object sent = new Values(seed).any(3);

            Object received = desk.echo(sent);

            assertThat(received.equals(sent) && sent.equals(received))
                    .as("seed %d: %s and %s", seed, sent, received)
                    .isTrue();
            assertThat(behaviourOf(received)).as("seed %d", seed).isEqualTo(behaviourOf(sent));
        }
    }

    /** Returns what {@code equals} does not compare. */
    private static Object behaviourOf(Object value) {
        return switch (value) {
            case SortedMap<?, ?> map -> List.of(List.copyOf(map.keySet()), String.valueOf(map.comparator()));
            case SortedSet<?> set -> List.of(List.copyOf(set), String.valueOf(set.comparator()));
            case LinkedCaseInsensitiveMap<?> row -> List.of(List.copyOf(row.keySet()), row.containsKey("COLUMN0"));
            case MultiValueMap<?, ?> map -> map.toSingleValueMap();
            case Slice<?> slice -> List.of(slice.hasNext(), slice.nextPageable(), slice.getSort());
            case java.util.Collection<?> items -> items.size();
            case Map<?, ?> map -> map.size();
            case Map.Entry<?, ?> entry -> entry.getKey();
            default -> value.getClass();
        };
    }

    @Test
    void aFluxBringsItsElementsAndThenItsEndOrItsError() {
        Researcher assistant = assistants.get("ada");
        List<Object> signals = new ArrayList<>();

        for (String question : List.of("one two", "the secret is")) {
            assistant.answer(question).limitRate(1).subscribe(signals::add, signals::add, () -> signals.add("end"));
            node.advanceTime(Duration.ofMillis(1));
        }

        assertThat(signals).hasSize(5).startsWith(new Word("one"), new Word("two"), "end", new Word("the"));
        assertThat(((ResponseStatusException) signals.getLast()).getStatusCode())
                .isEqualTo(HttpStatus.FORBIDDEN);
    }

    @Test
    void onAnEventLoopAFluxMakesItsCallWhenItIsSubscribedTo() {
        Flux<Word> words = Mono.fromSupplier(() -> assistants.get("ada").answer("one two"))
                .subscribeOn(Schedulers.parallel())
                .block();
        List<Object> signals = new ArrayList<>();

        words.repeat(1).subscribe(signals::add, signals::add);

        node.advanceTime(Duration.ofMillis(1));
        assertThat(signals).map(word -> ((Word) word).text()).containsExactly("one", "two", "one", "two");
    }

    @Test
    void aHandlerIsToldWhenItsCallersMonoIsCancelled() {
        Researcher assistant = assistants.get("ada");
        Disposable research = assistant.research("actors").subscribe();
        assertThat(assistant.openResearch()).isOne();

        research.dispose();

        node.advanceTime(Duration.ofMillis(1));
        assertThat(assistant.openResearch()).isZero();
    }

    @Test
    void everyStringIsItsOwnKey() {
        for (int seed = 0; seed < 200; seed++) {
            String key = "k" + new Values(seed).text();
            assertThat(desks.get(key).key()).as("seed %d", seed).isEqualTo(key);
        }
        String longest = "\ud800".repeat(1_024);
        assertThat(desks.get(longest).key()).isEqualTo(longest);
        assertThat(List.of(desks.get("?").key(), desks.get("\ud800").key())).containsExactly("?", "\ud800");
    }

    @Test
    void contractsTakeClassesWithConstructorsAndReturnFutures() throws Exception {
        assertThat(desk.reprice(new Desk.Price(200, List.of("suite")), new Desk.Coupon(25, "spring")))
                .isEqualTo(new Desk.Price(150, List.of("suite", "spring")));
        assertThat(desk.later("soon").get()).isEqualTo("soon");
        desk.work(Duration.ofSeconds(29));
        assertThatThrownBy(() -> desk.work(Duration.ofSeconds(31))).isInstanceOf(CallTimeoutException.class);
    }

    @Test
    void rejectionsKeepTheirClassTextAndStatus() {
        for (Desk.Failure failure : Desk.Failure.values()) {
            if (failure == Desk.Failure.CRASH) {
                continue;
            }
            RuntimeException expected = DeskActor.exceptionFor(failure);

            Throwable caught = catchThrowable(() -> desk.fail(failure));

            assertThat(caught).isExactlyInstanceOf(expected.getClass()).hasMessage(expected.getMessage());
            if (expected instanceof ErrorResponse response) {
                assertThat(((ErrorResponse) caught).getStatusCode()).isEqualTo(response.getStatusCode());
                assertThat(((ErrorResponse) caught).getBody()).isEqualTo(response.getBody());
            }
        }
        assertThatThrownBy(() -> desk.fail(Desk.Failure.EMPTY_RESULT))
                .isInstanceOfSatisfying(
                        EmptyResultDataAccessException.class,
                        e -> assertThat(e.getExpectedSize()).isOne());
        assertThatThrownBy(() -> desk.withdraw(5))
                .hasMessage("5 cents are missing")
                .isInstanceOfSatisfying(
                        Desk.NoFunds.class, e -> assertThat(e.missing).isEqualTo(5));
        assertThatThrownBy(() -> desk.book(new Desk.Booking("Ada", 0)))
                .isInstanceOfSatisfying(
                        ConstraintViolationException.class,
                        e -> assertThat(e.getConstraintViolations())
                                .extracting(
                                        violation -> violation.getPropertyPath().toString(),
                                        ConstraintViolation::getMessageTemplate,
                                        ConstraintViolation::getInvalidValue)
                                .containsExactly(tuple(
                                        "book.booking.nights", "{jakarta.validation.constraints.Min.message}", 0)));
    }

    @Test
    void aCrashAndARejectedStartNameTheirCauses() {
        node.allowCrashes();
        assertThatThrownBy(() -> desk.fail(Desk.Failure.CRASH))
                .isInstanceOf(ActorCrashedException.class)
                .hasRootCauseInstanceOf(IllegalStateException.class)
                .hasRootCauseMessage("planned");
        assertThatThrownBy(() -> desks.get("missing").key())
                .isInstanceOf(SpawnException.class)
                .hasRootCauseInstanceOf(ResponseStatusException.class);
    }

    @Test
    void theHandlerSeesTheCallersAuthoritiesAndLocale() {
        assertThatThrownBy(desk::audit).isInstanceOf(AuthenticationCredentialsNotFoundException.class);
        signIn("bob", "ROLE_GUEST");
        assertThatThrownBy(desk::audit).isInstanceOf(AccessDeniedException.class);
        signIn("Ada L%20", "ROLE_ADMIN", "may read");
        assertThat(desk.audit()).startsWith("Ada L%20", "[ROLE_ADMIN, may read]");

        LocaleContextHolder.setLocale(Locale.forLanguageTag("de-CH"));
        assertThat(desk.locale()).isEqualTo("de-CH");
        LocaleContextHolder.resetLocaleContext();
        assertThat(desk.locale()).isEqualTo(Locale.getDefault().toLanguageTag());
    }

    @Test
    void aUserWhoIsOnlyRememberedIsNotFullyAuthenticated() {
        signIn("ada", "ROLE_ADMIN");
        assertThat(desk.approve()).isEqualTo("approved");

        SecurityContextHolder.getContext()
                .setAuthentication(new RememberMeAuthenticationToken(
                        "a key", "ada", AuthorityUtils.createAuthorityList("ROLE_ADMIN")));

        assertThat(desk.audit()).startsWith("ada");
        assertThatThrownBy(desk::approve).isInstanceOf(AccessDeniedException.class);
    }

    @Test
    void aViolationKeepsAnInvalidDateAndAnInvalidList() {
        assertThatThrownBy(() -> desk.reserve(LocalDate.EPOCH, List.of("ada", "bob")))
                .isInstanceOfSatisfying(
                        ConstraintViolationException.class,
                        e -> assertThat(e.getConstraintViolations())
                                .extracting(ConstraintViolation::getInvalidValue)
                                .containsExactlyInAnyOrder(LocalDate.EPOCH, List.of("ada", "bob")));
    }

    @Test
    void durableKeysPassStoredMessagesOn(@Autowired KeyedActors<Hotel.Till> tills, @Autowired DurableTestKit kit) {
        tills.get("bar").passOn("office", 7);
        node.advanceTime(Duration.ofSeconds(1));

        assertThat(tills.get("office").total()).isEqualTo(7);
        assertThat(kit.storedState("till", "bar")).contains("{\"total\":-7}");
    }

    @Test
    void aSingletonRunsSpringsCronExpressionOnce(@Autowired Hotel.Reports reports) {
        node.advanceTime(Duration.ofDays(45));

        assertThat(reports.days()).containsExactly(LocalDate.of(2030, 1, 7), LocalDate.of(2030, 2, 4));
    }
}
