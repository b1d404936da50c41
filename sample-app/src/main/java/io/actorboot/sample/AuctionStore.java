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
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.GeneratedKeyHolder;
import org.springframework.jdbc.support.KeyHolder;
import org.springframework.stereotype.Repository;
import org.springframework.web.server.ResponseStatusException;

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
        return get(requireNonNull(key.getKey()).longValue());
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

    Auction get(long id) {
        return jdbc.sql("select * from auction where id = ?")
                .param(id)
                .query(this::read)
                .optional()
                .orElseThrow(
                        () -> new ResponseStatusException(HttpStatus.NOT_FOUND, "There is no auction " + id + "."));
    }

    /** The latest thousand that are not archived, oldest first. */
    List<Auction> latest() {
        return jdbc.sql("select * from auction where not archived order by id desc limit 1000")
                .query(this::read)
                .list()
                .reversed();
    }

    List<Long> unsettledIds() {
        return jdbc.sql("select id from auction where not settled order by id")
                .query((row, number) -> row.getLong("id"))
                .list();
    }

    /** Writes the invoice, if there is a winner. Returns false if the auction was settled already. */
    boolean settle(Auction auction) {
        boolean first = jdbc.sql("update auction set settled = true where id = ? and not settled")
                        .param(auction.id())
                        .update()
                == 1;
        if (first && auction.leader() != null) {
            jdbc.sql("insert into invoice (auction_id, buyer, amount) values (:id, :leader, :price)")
                    .paramSource(auction)
                    .update();
        }
        return first;
    }

    /** Takes settled auctions off the list, and returns how many. */
    int archiveClosedBefore(Instant time) {
        return jdbc.sql("update auction set archived = true where settled and not archived and closes_at < ?")
                .param(time.atOffset(ZoneOffset.UTC))
                .update();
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
