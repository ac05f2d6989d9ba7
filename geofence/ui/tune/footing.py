"""What a campaign's figures rest on, under every view that shows them."""

import streamlit as st

from geofence.analysis.campaign.comparison import Comparison
from geofence.present.sentences import campaign as words
from geofence.present.sentences.basis import tuned_threshold
from geofence.ui import widgets
from geofence.ui.tune.context import Context


def caveats(context: Context, comparison: Comparison) -> None:
    is_complete = comparison.result.is_complete
    found = words.caveats(comparison) if is_complete else [words.so_far(comparison)]
    if context.campaign != context.whole_campaign:
        found.append("This is a sample of the data.")
    # One container whatever it holds, so that what follows keeps its place.
    with st.container(key="caveats", horizontal=True, vertical_alignment="center"):
        if found:
            st.info(" ".join(found), icon=":material/info:")
        if context.usual_campaign != context.whole_campaign:
            widgets.toggle(
                "Measure all of it",
                context.every_day,
                help="Everyone, on every day. It takes longer, and narrows the intervals.",
            )


def footing(context: Context, comparison: Comparison, *notes: str) -> None:
    with st.container(key="unlearnt"):
        if comparison.result.is_complete and (lacking := words.unlearnt(comparison)):
            st.info(widgets.plain(" ".join(lacking)), icon=":material/school:")
    said = [*notes, words.basis(comparison), tuned_threshold(context.settings)]
    st.caption(widgets.plain(" ".join(said)))
