"""The dashboard's entry: `streamlit run streamlit_app.py`."""

from sitlsp.ui import shell

shell.main()
