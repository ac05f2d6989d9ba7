"""What a campaign's figures rest on, under every view that shows them."""

import streamlit as st

from geofence.analysis.campaign.answer import Answer
from geofence.present.sentences import campaign as words
from geofence.present.sentences.basis import tuned_threshold
from geofence.ui import widgets
from geofence.ui.tune.context import Context


def caveats(answer: Answer) -> None:
    comparison = answer.comparison
    with st.container(key="caveats"):  # Whatever it holds, so that what follows keeps its place.
        found = words.caveats(comparison) if answer.has_everyone else [words.so_far(comparison)]
        if found:
            st.info(" ".join(found), icon=":material/info:")


def footing(context: Context, answer: Answer, *notes: str) -> None:
    said = [*notes, words.basis(answer.comparison), tuned_threshold(context.settings)]
    st.caption(widgets.plain(" ".join(said)))
    if context.usual_campaign != context.whole_campaign:
        widgets.toggle(
            "Measure everyone on every day",
            context.every_day,
            help="It takes longer, and narrows the intervals.",
        )
