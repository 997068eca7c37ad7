SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.refuse_to_rewrite_events() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
        BEGIN
            RAISE EXCEPTION 'the event log is append-only';
        END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.api_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    name text,
    secret_hash text NOT NULL COLLATE pg_catalog."C",
    scopes text[] NOT NULL,
    portfolios text[],
    rate_limit integer,
    created_at timestamp with time zone NOT NULL,
    revoked_at timestamp with time zone,
    CONSTRAINT api_keys_rate_limit_above_zero CHECK ((rate_limit > 0))
);
CREATE TABLE public.campaigns (
    portfolio text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    "position" integer NOT NULL,
    settings json NOT NULL,
    used boolean NOT NULL,
    plays bigint NOT NULL,
    pending bigint NOT NULL,
    impressions bigint NOT NULL,
    clicks bigint NOT NULL,
    spent_micros bigint NOT NULL,
    reserved_micros bigint NOT NULL,
    overrun_micros bigint NOT NULL,
    history bigint[] NOT NULL,
    evidence double precision[] NOT NULL,
    evidence_at timestamp with time zone,
    days json NOT NULL,
    CONSTRAINT campaigns_totals_not_negative CHECK ((LEAST(plays, pending, impressions, clicks, spent_micros, reserved_micros, overrun_micros) >= 0))
);
CREATE TABLE public.decisions (
    portfolio text NOT NULL COLLATE pg_catalog."C",
    number bigint NOT NULL,
    seed bigint NOT NULL,
    campaign text NOT NULL COLLATE pg_catalog."C",
    policy text NOT NULL,
    request_id text COLLATE pg_catalog."C",
    decided_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    grant_micros bigint NOT NULL,
    planned_impressions bigint,
    cost_is_fixed boolean NOT NULL,
    low_micros bigint,
    state text NOT NULL,
    expired_as text,
    settlement bigint[],
    adjustments bigint[],
    CONSTRAINT decisions_grant_above_zero CHECK ((grant_micros > 0)),
    CONSTRAINT decisions_settled_by_figures CHECK (((state = 'settled'::text) = (settlement IS NOT NULL))),
    CONSTRAINT decisions_state_known CHECK ((state = ANY (ARRAY['pending'::text, 'settled'::text, 'expired'::text])))
);
CREATE TABLE public.events (
    portfolio text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    kind text NOT NULL,
    key text COLLATE pg_catalog."C",
    data json NOT NULL
);
CREATE TABLE public.nextarm_schema (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.periods (
    portfolio text NOT NULL COLLATE pg_catalog."C",
    starts_at timestamp with time zone NOT NULL,
    campaign text NOT NULL COLLATE pg_catalog."C",
    plays bigint NOT NULL,
    pending bigint NOT NULL,
    impressions bigint NOT NULL,
    clicks bigint NOT NULL,
    spent_micros bigint NOT NULL,
    reserved_micros bigint NOT NULL,
    overrun_micros bigint NOT NULL,
    evidence double precision[] NOT NULL
);
CREATE TABLE public.portfolios (
    id text NOT NULL COLLATE pg_catalog."C",
    settings json NOT NULL,
    budget_micros bigint NOT NULL,
    version bigint NOT NULL,
    settings_version bigint NOT NULL,
    decision_count bigint NOT NULL,
    plays bigint NOT NULL,
    pending bigint NOT NULL,
    impressions bigint NOT NULL,
    clicks bigint NOT NULL,
    spent_micros bigint NOT NULL,
    reserved_micros bigint NOT NULL,
    overrun_micros bigint NOT NULL,
    deferred_micros bigint NOT NULL,
    next_expiry timestamp with time zone,
    refaded_at timestamp with time zone,
    created_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    CONSTRAINT portfolios_budget_not_negative CHECK ((budget_micros >= 0)),
    CONSTRAINT portfolios_reservations_expire CHECK (((pending = 0) OR (next_expiry IS NOT NULL))),
    CONSTRAINT portfolios_totals_not_negative CHECK ((LEAST(plays, pending, impressions, clicks, spent_micros, reserved_micros, overrun_micros) >= 0))
);
COPY public.api_keys (id, name, secret_hash, scopes, portfolios, rate_limit, created_at, revoked_at) FROM stdin;
k	ops	d8280455dd15228efeb8d459b763e6b42dd32d187524ef36c793f31bab9c7ba2	{admin}	\N	\N	2026-12-21 06:39:27.881551+00	\N
\.
COPY public.campaigns (portfolio, id, "position", settings, used, plays, pending, impressions, clicks, spent_micros, reserved_micros, overrun_micros, history, evidence, evidence_at, days) FROM stdin;
steady	e	4	{"id":"e","name":null,"status":"archived","reward":{"model":"poisson","shape":null,"rate":null},"cost":{"model":"fixed","amount":"5"},"budget":null,"daily_budget":null,"dispersion":1.0}	t	0	1	0	0	0	5000000	0	{0,0,0}	{0,0,0,0,0,0,0}	\N	{"2026-12-21":5000000}
steady	a	0	{"id":"a","name":"Früh 'ling'","status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"fixed","amount":"10"},"budget":"500","daily_budget":"400","dispersion":2.0}	t	1	0	170	6	9250000	0	0	{70,3,7250000}	{9,240,16500000,240,16500000,0,0}	2026-12-21 06:39:24.995838+00	{"2026-12-21":9250000}
steady	b	1	{"id":"b","name":null,"status":"active","reward":{"model":"poisson","shape":2.0,"rate":3.0},"cost":{"model":"fixed","amount":"0.5"},"budget":null,"daily_budget":null,"dispersion":1.0}	t	1	0	0	2	3000000	0	2500000	{0,0,0}	{2,0,3000000,0,0,0,0}	2026-12-21 06:39:23.32043+00	{"2026-12-21":3000000}
fading	b	1	{"id":"b","name":null,"status":"active","reward":{"model":"poisson","shape":2.0,"rate":3.0},"cost":{"model":"fixed","amount":"0.5"},"budget":null,"daily_budget":null,"dispersion":1.0}	t	1	0	0	2	3000000	0	2500000	{0,0,0}	{2,0,3000000,0,0,0,0}	2026-12-21 06:39:25.35713+00	{"2026-12-21":3000000}
steady	c	2	{"id":"c","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"two-point","low":"1","high":"4","alpha":1.0,"beta":1.0},"budget":null,"daily_budget":null,"dispersion":1.0}	t	2	2	200	2	7000000	8000000	0	{0,0,0}	{2,200,7000000,100,3000000,0.33333333333333337,0.6666666666666666}	2026-12-21 06:39:23.614371+00	{"2026-12-21":15000000}
fading	c	2	{"id":"c","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"two-point","low":"1","high":"4","alpha":1.0,"beta":1.0},"budget":null,"daily_budget":null,"dispersion":1.0}	t	1	0	100	2	3000000	0	0	{0,0,0}	{2,100,3000000,100,3000000,0.33333333333333337,0.6666666666666666}	2026-12-21 06:39:25.370006+00	{"2026-12-21":3000000}
steady	d	3	{"id":"d","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"gamma","mean":"2","cv":0.5,"strength":1.0,"max":"6"},"budget":null,"daily_budget":null,"dispersion":1.0}	t	2	1	200	4	6000000	6000000	0	{0,0,0}	{4,200,6000000,200,6000000,0,0}	2026-12-21 06:39:23.614371+00	{"2026-12-21":12000000}
fading	a	0	{"id":"a","name":"Früh 'ling'","status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"fixed","amount":"10"},"budget":"500","daily_budget":"400","dispersion":2.0}	t	1	0	170	6	9250000	0	0	{70,3,7250000}	{6.000924581963648,170.02156171914115,9252236.481914015,170.02156171914115,9252236.481914015,0,0}	2026-12-21 06:39:26.829596+00	{"2026-12-21":9250000}
fading	d	3	{"id":"d","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"gamma","mean":"2","cv":0.5,"strength":1.0,"max":"6"},"budget":null,"daily_budget":null,"dispersion":1.0}	t	3	3	300	4	12000000	18000000	0	{0,0,0}	{3.999999959002698,299.9999979501349,11999999.938504048,199.9999979501349,5999999.938504048,0,0}	2026-12-21 06:39:25.452+00	{"2026-12-21":30000000}
fading	e	4	{"id":"e","name":null,"status":"archived","reward":{"model":"poisson","shape":null,"rate":null},"cost":{"model":"fixed","amount":"5"},"budget":null,"daily_budget":null,"dispersion":1.0}	t	0	1	0	0	0	5000000	0	{0,0,0}	{0,0,0,0,0,0,0}	\N	{"2026-12-21":5000000}
\.
COPY public.decisions (portfolio, number, seed, campaign, policy, request_id, decided_at, expires_at, grant_micros, planned_impressions, cost_is_fixed, low_micros, state, expired_as, settlement, adjustments) FROM stdin;
steady	6	1417960364197407696	d	irs-index	batch	2026-12-21 06:39:23.406604+00	2058-08-29 08:26:03.406604+00	6000000	100	f	\N	pending	\N	\N	\N
steady	7	1417960364197407697	c	irs-index	batch	2026-12-21 06:39:23.406604+00	2058-08-29 08:26:03.406604+00	4000000	100	f	1000000	pending	\N	\N	\N
steady	8	1417960364197407698	c	irs-index	batch	2026-12-21 06:39:23.406604+00	2058-08-29 08:26:03.406604+00	4000000	100	f	1000000	pending	\N	\N	\N
steady	10	4480027654574158959	c	irs-index	\N	2026-12-21 06:39:23.614371+00	2026-12-21 06:39:24.614371+00	4000000	100	f	1000000	expired	no-clicks	\N	\N
steady	2	4142447118637839333	b	irs-index	\N	2026-12-21 06:39:23.32043+00	2058-08-29 08:26:03.32043+00	500000	\N	t	\N	settled	\N	{0,2,3000000}	\N
steady	3	3289928790447436572	c	irs-index	\N	2026-12-21 06:39:23.371253+00	2058-08-29 08:26:03.371253+00	4000000	100	f	1000000	settled	\N	{100,2,3000000}	\N
steady	4	1125220189941355375	d	irs-index	\N	2026-12-21 06:39:23.386854+00	2058-08-29 08:26:03.386854+00	6000000	100	f	\N	settled	\N	{100,2,3000000}	\N
steady	9	4480027654574158958	d	irs-index	\N	2026-12-21 06:39:23.614371+00	2026-12-21 06:39:24.614371+00	6000000	100	f	\N	settled	no-clicks	{100,2,3000000}	\N
steady	1	3721731693244306821	a	irs-index	\N	2026-12-21 06:39:23.202523+00	2058-08-29 08:26:03.202523+00	10000000	100	t	\N	settled	\N	{100,2,3000000}	{0,1,-1000000}
steady	5	1206634086361292631	e	irs-index	\N	2026-12-21 06:39:23.399591+00	2058-08-29 08:26:03.399591+00	5000000	\N	t	\N	pending	\N	\N	{0,1,-1000000}
fading	6	2530377670469114774	d	irs-index	batch	2026-12-21 06:39:25.412899+00	2058-08-29 08:26:05.412899+00	6000000	100	f	\N	pending	\N	\N	\N
fading	7	2530377670469114775	d	irs-index	batch	2026-12-21 06:39:25.412899+00	2058-08-29 08:26:05.412899+00	6000000	100	f	\N	pending	\N	\N	\N
fading	8	2530377670469114776	d	irs-index	batch	2026-12-21 06:39:25.412899+00	2058-08-29 08:26:05.412899+00	6000000	100	f	\N	pending	\N	\N	\N
fading	10	1266549718190342178	d	irs-index	\N	2026-12-21 06:39:25.452+00	2026-12-21 06:39:26.452+00	6000000	100	f	\N	expired	no-clicks	\N	\N
fading	2	1441148961061815394	b	irs-index	\N	2026-12-21 06:39:25.35713+00	2058-08-29 08:26:05.35713+00	500000	\N	t	\N	settled	\N	{0,2,3000000}	\N
fading	3	442763143629065664	c	irs-index	\N	2026-12-21 06:39:25.370006+00	2058-08-29 08:26:05.370006+00	4000000	100	f	1000000	settled	\N	{100,2,3000000}	\N
fading	4	1625158606205735247	d	irs-index	\N	2026-12-21 06:39:25.375346+00	2058-08-29 08:26:05.375346+00	6000000	100	f	\N	settled	\N	{100,2,3000000}	\N
fading	9	1266549718190342177	d	irs-index	\N	2026-12-21 06:39:25.452+00	2026-12-21 06:39:26.452+00	6000000	100	f	\N	settled	no-clicks	{100,2,3000000}	\N
fading	1	2582124547550061066	a	irs-index	\N	2026-12-21 06:39:25.351259+00	2058-08-29 08:26:05.351259+00	10000000	100	t	\N	settled	\N	{100,2,3000000}	{0,1,-1000000}
fading	5	2523676102997197414	e	irs-index	\N	2026-12-21 06:39:25.395284+00	2058-08-29 08:26:05.395284+00	5000000	\N	t	\N	pending	\N	\N	{0,1,-1000000}
\.
COPY public.events (portfolio, version, at, kind, key, data) FROM stdin;
steady	1	2026-12-21 06:39:22.866585+00	settings	\N	{"portfolio":{"id":"steady","name":null,"status":"active","budget":"1000","currency":"USD","policy":"irs-index","half_life_days":null,"horizon_plays":null,"reservation_ttl_seconds":1000000000,"on_expiry":"charge","starts_at":null,"ends_at":null,"timezone":"UTC","daily_budget":null,"pacing":"asap"},"campaigns":[{"id":"a","name":"Früh 'ling'","status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"fixed","amount":"10"},"budget":"500","daily_budget":"400","dispersion":2.0},{"id":"b","name":null,"status":"active","reward":{"model":"poisson","shape":2.0,"rate":3.0},"cost":{"model":"fixed","amount":"0.5"},"budget":null,"daily_budget":null,"dispersion":1.0},{"id":"c","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"two-point","low":"1","high":"4","alpha":1.0,"beta":1.0},"budget":null,"daily_budget":null,"dispersion":1.0},{"id":"d","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"gamma","mean":"2","cv":0.5,"strength":1.0,"max":"6"},"budget":null,"daily_budget":null,"dispersion":1.0},{"id":"e","name":null,"status":"active","reward":{"model":"poisson","shape":null,"rate":null},"cost":{"model":"fixed","amount":"5"},"budget":null,"daily_budget":null,"dispersion":1.0}]}
steady	2	2026-12-21 06:39:23.202523+00	grant	\N	{"count":1,"campaign":["a"],"first":1,"seed":3721731693244306821,"kernels":1,"grants":[["a",10000000,"irs-index"]],"reason":null}
steady	3	2026-12-21 06:39:23.32043+00	grant	\N	{"count":1,"campaign":["b"],"first":2,"seed":4142447118637839333,"kernels":1,"grants":[["b",500000,"irs-index"]],"reason":null}
steady	4	2026-12-21 06:39:23.371253+00	grant	\N	{"count":1,"campaign":["c"],"first":3,"seed":3289928790447436572,"kernels":1,"grants":[["c",4000000,"irs-index"]],"reason":null}
steady	5	2026-12-21 06:39:23.386854+00	grant	\N	{"count":1,"campaign":["d"],"first":4,"seed":1125220189941355375,"kernels":1,"grants":[["d",6000000,"irs-index"]],"reason":null}
steady	6	2026-12-21 06:39:23.399591+00	grant	\N	{"count":1,"campaign":["e"],"first":5,"seed":1206634086361292631,"kernels":1,"grants":[["e",5000000,"irs-index"]],"reason":null}
steady	7	2026-12-21 06:39:23.406604+00	grant	request:batch	{"count":3,"campaign":null,"first":6,"seed":1417960364197407696,"kernels":1,"grants":[["d",6000000,"irs-index"],["c",4000000,"irs-index"],["c",4000000,"irs-index"]],"reason":null}
steady	8	2026-12-21 06:39:23.444688+00	settings	\N	{"portfolio":{"id":"steady","name":null,"status":"active","budget":"1000","currency":"USD","policy":"irs-index","half_life_days":null,"horizon_plays":null,"reservation_ttl_seconds":1,"on_expiry":"no-clicks","starts_at":null,"ends_at":null,"timezone":"Europe/Paris","daily_budget":null,"pacing":"asap"},"campaigns":[]}
steady	9	2026-12-21 06:39:23.614371+00	grant	\N	{"count":2,"campaign":null,"first":9,"seed":4480027654574158958,"kernels":1,"grants":[["d",6000000,"irs-index"],["c",4000000,"irs-index"]],"reason":null}
steady	10	2026-12-21 06:39:24.640933+00	expiry	\N	{"decisions":[9,10],"rule":"no-clicks"}
steady	11	2026-12-21 06:39:24.762744+00	settings	\N	{"portfolio":{"id":"steady","name":null,"status":"active","budget":"1000","currency":"USD","policy":"irs-index","half_life_days":null,"horizon_plays":null,"reservation_ttl_seconds":1,"on_expiry":"no-clicks","starts_at":null,"ends_at":null,"timezone":"Europe/Paris","daily_budget":null,"pacing":"asap"},"campaigns":[{"id":"e","name":null,"status":"archived","reward":{"model":"poisson","shape":null,"rate":null},"cost":{"model":"fixed","amount":"5"},"budget":null,"daily_budget":null,"dispersion":1.0}]}
steady	12	2026-12-21 06:39:24.787171+00	settlement	settlement:1	{"decision":1,"impressions":100,"clicks":2,"cost_micros":3000000,"late":false}
steady	13	2026-12-21 06:39:24.827739+00	settlement	settlement:2	{"decision":2,"impressions":0,"clicks":2,"cost_micros":3000000,"late":false}
steady	14	2026-12-21 06:39:24.842421+00	settlement	settlement:3	{"decision":3,"impressions":100,"clicks":2,"cost_micros":3000000,"late":false}
steady	15	2026-12-21 06:39:24.87365+00	settlement	settlement:4	{"decision":4,"impressions":100,"clicks":2,"cost_micros":3000000,"late":false}
steady	16	2026-12-21 06:39:24.906434+00	settlement	settlement:9	{"decision":9,"impressions":100,"clicks":2,"cost_micros":3000000,"late":true}
steady	17	2026-12-21 06:39:24.916917+00	adjustment	event:change-0	{"decision":1,"impressions":0,"clicks":1,"cost_micros":-1000000}
steady	18	2026-12-21 06:39:24.959185+00	adjustment	event:change-4	{"decision":5,"impressions":0,"clicks":1,"cost_micros":-1000000}
steady	19	2026-12-21 06:39:24.995838+00	outside	event:spend	{"campaign":"a","impressions":70,"clicks":3,"cost_micros":7250000,"occurred_at":null,"charge":true}
steady	20	2026-12-21 06:39:25.046287+00	outside	event:history	{"campaign":"a","impressions":70,"clicks":3,"cost_micros":7250000,"occurred_at":"2026-01-05T10:00:00+00:00","charge":false}
steady	21	2026-12-21 06:39:25.072743+00	top-up	event:more	{"amount_micros":1}
fading	1	2026-12-21 06:39:25.314871+00	settings	\N	{"portfolio":{"id":"fading","name":null,"status":"active","budget":"1000","currency":"USD","policy":"irs-index","half_life_days":30.0,"horizon_plays":null,"reservation_ttl_seconds":1000000000,"on_expiry":"charge","starts_at":null,"ends_at":null,"timezone":"UTC","daily_budget":null,"pacing":"asap"},"campaigns":[{"id":"a","name":"Früh 'ling'","status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"fixed","amount":"10"},"budget":"500","daily_budget":"400","dispersion":2.0},{"id":"b","name":null,"status":"active","reward":{"model":"poisson","shape":2.0,"rate":3.0},"cost":{"model":"fixed","amount":"0.5"},"budget":null,"daily_budget":null,"dispersion":1.0},{"id":"c","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"two-point","low":"1","high":"4","alpha":1.0,"beta":1.0},"budget":null,"daily_budget":null,"dispersion":1.0},{"id":"d","name":null,"status":"active","reward":{"model":"binomial","impressions":100,"alpha":1.0,"beta":1.0},"cost":{"model":"gamma","mean":"2","cv":0.5,"strength":1.0,"max":"6"},"budget":null,"daily_budget":null,"dispersion":1.0},{"id":"e","name":null,"status":"active","reward":{"model":"poisson","shape":null,"rate":null},"cost":{"model":"fixed","amount":"5"},"budget":null,"daily_budget":null,"dispersion":1.0}]}
fading	2	2026-12-21 06:39:25.351259+00	grant	\N	{"count":1,"campaign":["a"],"first":1,"seed":2582124547550061066,"kernels":1,"grants":[["a",10000000,"irs-index"]],"reason":null}
fading	3	2026-12-21 06:39:25.35713+00	grant	\N	{"count":1,"campaign":["b"],"first":2,"seed":1441148961061815394,"kernels":1,"grants":[["b",500000,"irs-index"]],"reason":null}
fading	4	2026-12-21 06:39:25.370006+00	grant	\N	{"count":1,"campaign":["c"],"first":3,"seed":442763143629065664,"kernels":1,"grants":[["c",4000000,"irs-index"]],"reason":null}
fading	5	2026-12-21 06:39:25.375346+00	grant	\N	{"count":1,"campaign":["d"],"first":4,"seed":1625158606205735247,"kernels":1,"grants":[["d",6000000,"irs-index"]],"reason":null}
fading	6	2026-12-21 06:39:25.395284+00	grant	\N	{"count":1,"campaign":["e"],"first":5,"seed":2523676102997197414,"kernels":1,"grants":[["e",5000000,"irs-index"]],"reason":null}
fading	7	2026-12-21 06:39:25.412899+00	grant	request:batch	{"count":3,"campaign":null,"first":6,"seed":2530377670469114774,"kernels":1,"grants":[["d",6000000,"irs-index"],["d",6000000,"irs-index"],["d",6000000,"irs-index"]],"reason":null}
fading	8	2026-12-21 06:39:25.430199+00	settings	\N	{"portfolio":{"id":"fading","name":null,"status":"active","budget":"1000","currency":"USD","policy":"irs-index","half_life_days":30.0,"horizon_plays":null,"reservation_ttl_seconds":1,"on_expiry":"no-clicks","starts_at":null,"ends_at":null,"timezone":"Europe/Paris","daily_budget":null,"pacing":"asap"},"campaigns":[]}
fading	9	2026-12-21 06:39:25.452+00	grant	\N	{"count":2,"campaign":null,"first":9,"seed":1266549718190342177,"kernels":1,"grants":[["d",6000000,"irs-index"],["d",6000000,"irs-index"]],"reason":null}
fading	10	2026-12-21 06:39:26.511856+00	expiry	\N	{"decisions":[9,10],"rule":"no-clicks"}
fading	11	2026-12-21 06:39:26.559479+00	settings	\N	{"portfolio":{"id":"fading","name":null,"status":"active","budget":"1000","currency":"USD","policy":"irs-index","half_life_days":30.0,"horizon_plays":null,"reservation_ttl_seconds":1,"on_expiry":"no-clicks","starts_at":null,"ends_at":null,"timezone":"Europe/Paris","daily_budget":null,"pacing":"asap"},"campaigns":[{"id":"e","name":null,"status":"archived","reward":{"model":"poisson","shape":null,"rate":null},"cost":{"model":"fixed","amount":"5"},"budget":null,"daily_budget":null,"dispersion":1.0}]}
fading	12	2026-12-21 06:39:26.593403+00	settlement	settlement:1	{"decision":1,"impressions":100,"clicks":2,"cost_micros":3000000,"late":false}
fading	13	2026-12-21 06:39:26.640057+00	settlement	settlement:2	{"decision":2,"impressions":0,"clicks":2,"cost_micros":3000000,"late":false}
fading	14	2026-12-21 06:39:26.655822+00	settlement	settlement:3	{"decision":3,"impressions":100,"clicks":2,"cost_micros":3000000,"late":false}
fading	15	2026-12-21 06:39:26.689316+00	settlement	settlement:4	{"decision":4,"impressions":100,"clicks":2,"cost_micros":3000000,"late":false}
fading	16	2026-12-21 06:39:26.721987+00	settlement	settlement:9	{"decision":9,"impressions":100,"clicks":2,"cost_micros":3000000,"late":true}
fading	17	2026-12-21 06:39:26.7757+00	adjustment	event:change-0	{"decision":1,"impressions":0,"clicks":1,"cost_micros":-1000000}
fading	18	2026-12-21 06:39:26.798154+00	adjustment	event:change-4	{"decision":5,"impressions":0,"clicks":1,"cost_micros":-1000000}
fading	19	2026-12-21 06:39:26.829596+00	outside	event:spend	{"campaign":"a","impressions":70,"clicks":3,"cost_micros":7250000,"occurred_at":null,"charge":true}
fading	20	2026-12-21 06:39:26.856972+00	outside	event:history	{"campaign":"a","impressions":70,"clicks":3,"cost_micros":7250000,"occurred_at":"2026-01-05T10:00:00+00:00","charge":false}
fading	21	2026-12-21 06:39:26.879497+00	top-up	event:more	{"amount_micros":1}
\.
COPY public.nextarm_schema (version_num) FROM stdin;
0001
\.
COPY public.periods (portfolio, starts_at, campaign, plays, pending, impressions, clicks, spent_micros, reserved_micros, overrun_micros, evidence) FROM stdin;
steady	2026-12-21 06:30:00+00	b	1	0	0	2	3000000	0	2500000	{2,0,3000000,0,0,0,0}
steady	2026-12-21 06:30:00+00	c	2	2	200	2	7000000	8000000	0	{2,200,7000000,100,3000000,0.33333333333333337,0.6666666666666666}
steady	2026-12-21 06:30:00+00	d	2	1	200	4	6000000	6000000	0	{4,200,6000000,200,6000000,0,0}
steady	2026-12-21 06:30:00+00	e	0	1	0	0	0	5000000	0	{0,0,0,0,0,0,0}
steady	2026-12-21 06:30:00+00	a	1	0	170	6	9250000	0	0	{6,170,9250000,170,9250000,0,0}
steady	2026-01-05 10:00:00+00	a	0	0	0	0	0	0	0	{3,70,7250000,70,7250000,0,0}
fading	2026-12-21 06:30:00+00	b	1	0	0	2	3000000	0	2500000	{2,0,3000000,0,0,0,0}
fading	2026-12-21 06:30:00+00	c	1	0	100	2	3000000	0	0	{2,100,3000000,100,3000000,0.33333333333333337,0.6666666666666666}
fading	2026-12-21 06:30:00+00	d	3	3	300	4	12000000	18000000	0	{4,300,12000000,200,6000000,0,0}
fading	2026-12-21 06:30:00+00	e	0	1	0	0	0	5000000	0	{0,0,0,0,0,0,0}
fading	2026-12-21 06:30:00+00	a	1	0	170	6	9250000	0	0	{6,170,9250000,170,9250000,0,0}
fading	2026-01-05 10:00:00+00	a	0	0	0	0	0	0	0	{3,70,7250000,70,7250000,0,0}
\.
COPY public.portfolios (id, settings, budget_micros, version, settings_version, decision_count, plays, pending, impressions, clicks, spent_micros, reserved_micros, overrun_micros, deferred_micros, next_expiry, refaded_at, created_at, updated_at) FROM stdin;
steady	{"id":"steady","name":null,"status":"active","budget":"1000.000001","currency":"USD","policy":"irs-index","half_life_days":null,"horizon_plays":null,"reservation_ttl_seconds":1,"on_expiry":"no-clicks","starts_at":null,"ends_at":null,"timezone":"Europe/Paris","daily_budget":null,"pacing":"asap"}	1000000001	21	21	10	6	4	570	14	25250000	19000000	2500000	0	2058-08-29 08:26:03.202523+00	\N	2026-12-21 06:39:22.866585+00	2026-12-21 06:39:25.072743+00
fading	{"id":"fading","name":null,"status":"active","budget":"1000.000001","currency":"USD","policy":"irs-index","half_life_days":30.0,"horizon_plays":null,"reservation_ttl_seconds":1,"on_expiry":"no-clicks","starts_at":null,"ends_at":null,"timezone":"Europe/Paris","daily_budget":null,"pacing":"asap"}	1000000001	21	21	10	6	4	570	14	27250000	23000000	2500000	0	2058-08-29 08:26:05.351259+00	\N	2026-12-21 06:39:25.314871+00	2026-12-21 06:39:26.879497+00
\.
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_secret_hash_key UNIQUE (secret_hash);
ALTER TABLE ONLY public.campaigns
    ADD CONSTRAINT campaigns_pkey PRIMARY KEY (portfolio, id);
ALTER TABLE ONLY public.campaigns
    ADD CONSTRAINT campaigns_portfolio_position_key UNIQUE (portfolio, "position");
ALTER TABLE ONLY public.decisions
    ADD CONSTRAINT decisions_pkey PRIMARY KEY (portfolio, number);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (portfolio, version);
ALTER TABLE ONLY public.nextarm_schema
    ADD CONSTRAINT nextarm_schema_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.periods
    ADD CONSTRAINT periods_pkey PRIMARY KEY (portfolio, starts_at, campaign);
ALTER TABLE ONLY public.portfolios
    ADD CONSTRAINT portfolios_pkey PRIMARY KEY (id);
CREATE INDEX decisions_due ON public.decisions USING btree (portfolio, expires_at) WHERE (state = 'pending'::text);
CREATE UNIQUE INDEX events_once ON public.events USING btree (portfolio, key) WHERE (key IS NOT NULL);
CREATE INDEX portfolios_next_expiry ON public.portfolios USING btree (next_expiry);
CREATE TRIGGER events_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.events FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_to_rewrite_events();
ALTER TABLE ONLY public.campaigns
    ADD CONSTRAINT campaigns_portfolios_fkey FOREIGN KEY (portfolio) REFERENCES public.portfolios(id);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_portfolios_fkey FOREIGN KEY (portfolio) REFERENCES public.portfolios(id);
ALTER TABLE ONLY public.periods
    ADD CONSTRAINT periods_campaigns_fkey FOREIGN KEY (portfolio, campaign) REFERENCES public.campaigns(portfolio, id);
