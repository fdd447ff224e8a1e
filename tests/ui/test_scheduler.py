import pytest
from streamlit import config
from streamlit.testing.v1 import AppTest

from lwk_ui.frame import dask_control
from tests.loopback import closed_address, local_cluster

pytest.importorskip("distributed", reason="The dask extra is not installed")

PRIVATE = {"server.address": "127.0.0.1", "server.allowedHosts": ["localhost", "127.0.0.1"]}


def control_and_job():
    import streamlit as st

    from lwk_core.jobs.parallel import run_jobs
    from lwk_ui.frame.dask_control import draw_scheduler
    from lwk_ui.frame.tasks import background_task

    def work(progress):
        def on_a_worker(*_):
            from distributed.utils import thread_state

            return hasattr(thread_state, "execution_state")

        return run_jobs(on_a_worker, "data", [0], progress)

    draw_scheduler()
    st.session_state["job"] = background_task("job", object(), work, wait=120)


@pytest.fixture
def server(monkeypatch):
    """Opens the control on a server with the given options."""
    monkeypatch.delenv(dask_control.OPERATORS_SCHEDULER, raising=False)

    def start(options=PRIVATE):
        monkeypatch.setattr(
            dask_control.st, "get_option", lambda name: options.get(name, config.get_option(name))
        )
        return AppTest.from_function(control_and_job, default_timeout=120).run()

    return start


@pytest.fixture
def address():
    with local_cluster(n_workers=1, processes=False, protocol="tcp") as cluster:
        yield cluster.scheduler_address


def use(app, address):
    app.text_input[0].set_value(address)
    return app.button[0].click().run()


def test_one_visitors_work_goes_to_the_cluster_until_they_stop(server, address):
    first, second = server(), server()
    assert "sends your table's numbers" in first.caption[0].value
    use(first, address)
    assert first.session_state["job"].value == [True]
    assert "Your data is sent" in first.caption[0].value
    assert second.run().session_state["job"].value == [False]
    assert first.button[0].click().run().session_state["job"].value == [False]


def test_an_unreachable_scheduler_gets_a_message_and_work_stays_here(server, monkeypatch):
    monkeypatch.setattr(dask_control, "TIMEOUT_SECONDS", 0.2)
    app = use(server(), closed_address())
    assert "No Dask scheduler answered" in app.error[0].value
    assert app.session_state["job"].value == [False]


@pytest.mark.parametrize(
    "shared",
    [
        {"server.address": "0.0.0.0"},
        {"server.address": None},
        {"server.allowedHosts": ["localhost", "class.example"]},
        {"server.allowedHosts": []},
    ],
)
def test_visitors_of_a_shared_server_cannot_name_an_address(server, shared):
    app = server(PRIVATE | shared)
    assert not app.exception
    assert not app.text_input
    assert not app.button


def test_the_operators_cluster_is_offered_alone_and_not_used_unasked(server, address, monkeypatch):
    monkeypatch.setenv(dask_control.OPERATORS_SCHEDULER, address)
    app = server(PRIVATE | {"server.address": "0.0.0.0"})
    assert not app.text_input
    assert app.session_state["job"].value == [False]
    assert app.button[0].click().run().session_state["job"].value == [True]


def test_the_operator_can_turn_clusters_off(server, monkeypatch):
    monkeypatch.setenv(dask_control.OPERATORS_SCHEDULER, "off")
    assert not server().button
