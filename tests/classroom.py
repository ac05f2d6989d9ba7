"""Many visitors on one server, speaking Streamlit's socket protocol without a browser each."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from time import perf_counter
from urllib.parse import parse_qs

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from geofence.project.saved.link import from_link
from tests.browser.driving import PATIENCE_S

CUT_SHORT = ForwardMsg.FINISHED_EARLY_FOR_RERUN


class Visitor:
    """`first_seen_s` is when each kind of element first came in the latest run."""

    def __init__(self, connection):
        self.connection, self.page, self.query = connection, "", ""
        self.elements, self.first_seen_s = [], {}

    def run(self, widgets=()):
        """Runs the page and collects what it draws. A widget whose value is None is pressed."""
        request, began_s, self.first_seen_s = BackMsg(), perf_counter(), {}
        request.rerun_script.query_string = self.query
        request.rerun_script.page_name = self.page
        for widget_id, value in widgets:
            state = request.rerun_script.widget_states.widgets.add(id=widget_id)
            if value is None:
                state.trigger_value = True
            elif isinstance(value, str):
                state.string_value = value
            else:
                state.string_array_value.data.extend(value)
        self.connection.send(request.SerializeToString())
        self.elements = []
        while True:
            message = ForwardMsg.FromString(self.connection.recv(PATIENCE_S))
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            elif message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
                kind = self.elements[-1].WhichOneof("type")
                self.first_seen_s.setdefault(kind, perf_counter() - began_s)
            elif message.HasField("script_finished") and message.script_finished != CUT_SHORT:
                return

    def slide(self, label, stop):
        [slider] = [e.slider for e in self.elements if e.slider.label.startswith(label)]
        self.run([(slider.id, [slider.options[stop]])])

    def choose(self, label, option):
        groups = [e.button_group for e in self.elements if e.button_group.label == label]
        self.run([(groups[-1].id, [option])])

    def select(self, label, start):
        box = [e.selectbox for e in self.elements if e.selectbox.label == label][-1]
        self.run([(box.id, next(each for each in box.options if each.startswith(start)))])

    def press(self, label):
        self.run([([e.button.id for e in self.elements if e.button.label == label][-1], None)])

    @property
    def errors(self):
        return [e.exception.message for e in self.elements if e.HasField("exception")]

    @property
    def scenario(self):
        """What the server says that this visitor is looking at."""
        return from_link(parse_qs(self.query)["scenario"][0])


@contextmanager
def visitors(url, count):
    address = url.replace("http", "ws") + "/_stcore/stream"
    options = {
        "subprotocols": ["streamlit"],
        "max_size": None,
        "proxy": None,
        "ping_interval": None,
    }
    with ExitStack() as stack:
        yield [
            Visitor(stack.enter_context(connect(address, open_timeout=PATIENCE_S, **options)))
            for _ in range(count)
        ]


def all_at_once(action, everyone):
    """Calls action(number, visitor) for everyone at the same time."""
    with ThreadPoolExecutor(len(everyone)) as pool:
        return list(pool.map(action, range(len(everyone)), everyone))
