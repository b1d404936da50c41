package io.actorboot.sample;

import static java.util.Objects.requireNonNull;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.GeneratedKeyHolder;
import org.springframework.jdbc.support.KeyHolder;
import org.springframework.stereotype.Repository;

/** Plain JDBC. An actor may block on it like any other bean. */
@Repository
class AuctionStore {

    private final JdbcClient jdbc;
    private final Clock clock;

    AuctionStore(JdbcClient jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    Auction create(NewAuction request) {
        Instant closesAt =
                clock.instant().plusSeconds(request.durationSeconds()).truncatedTo(ChronoUnit.MILLIS);
        KeyHolder key = new GeneratedKeyHolder();
        jdbc.sql("insert into auction (title, price, bids, closes_at) values (?, ?, 0, ?)")
                .params(request.title(), request.startingPrice(), closesAt.atOffset(ZoneOffset.UTC))
                .update(key, "id");
        return find(requireNonNull(key.getKey()).longValue()).orElseThrow();
    }

    /** Stores the auction's leading bid. */
    void saveBid(Auction auction) {
        jdbc.sql("insert into bid (auction_id, number, bidder, amount) values (:id, :bids, :leader, :price)")
                .paramSource(auction)
                .update();
        jdbc.sql("update auction set price = :price, leader = :leader, bids = :bids where id = :id")
                .paramSource(auction)
                .update();
    }

    Optional<Auction> find(long id) {
        return jdbc.sql("select * from auction where id = ?")
                .param(id)
                .query(this::read)
                .optional();
    }

    /** The latest thousand, oldest first. */
    List<Auction> latest() {
        return jdbc.sql("select * from auction order by id desc limit 1000")
                .query(this::read)
                .list()
                .reversed();
    }

    List<Long> openIds() {
        return jdbc.sql("select id from auction where closes_at > ? order by id")
                .param(clock.instant().atOffset(ZoneOffset.UTC))
                .query((row, number) -> row.getLong("id"))
                .list();
    }

    private Auction read(ResultSet row, int number) throws SQLException {
        Instant closesAt = row.getObject("closes_at", OffsetDateTime.class).toInstant();
        return new Auction(
                row.getLong("id"),
                row.getString("title"),
                row.getLong("price"),
                row.getString("leader"),
                row.getInt("bids"),
                clock.instant().isBefore(closesAt),
                closesAt);
    }
}
